/* LUXAMET's double buffer, with `cmd` split into its two steps: `write` and `flip`.
   `tick` shows the active buffer, which must hold the newest command or the one before it. */
MACHINE switch
VARIABLES buff, toggle, newest, previous, fresh
INVARIANT
  buff : {0, 1} --> 0..2 & toggle : {0, 1} & newest : 0..2 & previous : 0..2 &
  fresh : BOOL & fresh = TRUE
INITIALISATION
  buff := {0 |-> 0, 1 |-> 0} || toggle := 0 || newest, previous := 0, 0 || fresh := TRUE
OPERATIONS
  cmd(level) = PRE level : 0..2 THEN newest, previous := level, newest END;
  write(offset) = PRE offset : 0..1 THEN buff((toggle + offset) mod 2) := newest END;
  flip = toggle := 1 - toggle;
  tick = fresh := bool(buff(toggle) : {newest, previous})
END
