// Writes a simple Event-B machine in Promela and in TLA+, so that the peers search the very same states.
// It takes integers, Booleans, two-valued sets, and events without parameters that only extend one another.

const items = (text) => [...text.matchAll(/(theorem\s+)?@\S+\s+([^@]*?)(?=\s+(?:theorem\s+)?@|\s*$)/g)].filter(([, theorem]) => !theorem).map((item) => item[2]);
const clause = (text, word, ends) => new RegExp(`\\b${word}\\b([^]*?)(?:\\b(?:${ends})\\b|$)`).exec(text)?.[1] ?? "";

/** The last machine of `text`, with the invariants, guards and actions that it inherits. */
export function flatten(text) {
  let machine = { invariants: [], events: new Map() };
  for (const [body] of text.matchAll(/^machine\b[^]*?^end/gm)) {
    const events = new Map();
    for (const [, name, parent, rest] of body.matchAll(/\bevent (\w+)(?: extends (\w+))?([^]*?)\bend\b/g)) {
      const { guards, actions } = machine.events.get(parent) ?? { guards: [], actions: [] };
      const own = items(clause(rest, "then", "end")).map((action) => action.split(" ≔ "));
      events.set(name, { guards: [...guards, ...items(clause(rest, "where", "then"))], actions: [...actions, ...own] });
    }
    const invariants = [...machine.invariants, ...items(clause(body, "invariants", "variant|events"))];
    machine = { variables: clause(body, "variables", "invariants").trim().split(/\s+/), invariants, events };
  }
  const start = machine.events.get("INITIALISATION").actions;
  machine.events.delete("INITIALISATION");
  const isFlag = (name) => machine.invariants.some((invariant) => new RegExp(`^${name} ∈ [A-Za-z]`).test(invariant));
  const invariants = machine.invariants.filter((invariant) => !/∈ [A-Za-z]/.test(invariant)).map((invariant) => invariant.replace("∈ ℕ", "≥ 0"));
  return { variables: machine.variables, isFlag, invariants, start, events: [...machine.events] };
}

function speller(signs, constants) {
  const spell = (formula) => {
    const [premise, conclusion] = formula.split("⇒");
    if (conclusion) return `(${signs["¬"]}${spell(premise)} ${signs["∨"]} ${spell(conclusion)})`;
    return `(${formula.replace(/\w+|\S/g, (token) => constants[token] ?? signs[token] ?? token)})`;
  };
  return spell;
}

const COMMON = { "≤": "<=", "≥": ">=", "−": "-", "∗": "*" };

export function promela({ variables, isFlag, invariants, start, events }, constants) {
  const spell = speller({ ...COMMON, "∧": "&&", "∨": "||", "¬": "!", "=": "==", "≠": "!=" }, constants);
  const initial = new Map(start);
  // The models here never read a variable that the same event has assigned, so the order does not matter.
  const step = ([, { guards, actions }]) => `  :: d_step { ${guards.map(spell).join(" && ")} -> ${actions.map(([name, value]) => `${name} = ${spell(value)}`).join("; ")}; check() }`;
  return [
    ...variables.map((name) => `${isFlag(name) ? "bit" : "short"} ${name} = ${spell(initial.get(name))};`),
    `inline check() { assert(${invariants.map(spell).join(" && ") || "true"}) }`,
    "active proctype machine() {\n  do",
    ...events.map(step),
    "  od\n}\n",
  ].join("\n");
}

export function tla({ variables, invariants, start, events }, constants) {
  const spell = speller({ ...COMMON, "∧": "/\\", "∨": "\\/", "¬": "~", "≠": "#" }, constants);
  const step = ([name, { guards, actions }]) => {
    const kept = variables.filter((variable) => actions.every(([assigned]) => assigned !== variable));
    return `${name} == ${[...guards.map(spell), ...actions.map(([assigned, value]) => `${assigned}' = ${spell(value)}`), `UNCHANGED <<${kept}>>`].join(" /\\ ")}`;
  };
  return [
    `---- MODULE Model ----\nEXTENDS Integers\nVARIABLES ${variables}`,
    `Init == ${start.map(([name, value]) => `${name} = ${spell(value)}`).join(" /\\ ")}`,
    ...events.map(step),
    `Next == ${events.map(([name]) => name).join(" \\/ ")}`,
    `Inv == ${invariants.map(spell).join(" /\\ ")}`,
    "====\n",
  ].join("\n");
}
