use crate::*;

fn seeded(old: &str, new: &str) -> Report {
    check(&edited(TANK, old, new))
}

#[test]
fn a_correct_refinement_is_proved_for_all_constants() {
    let report = check(TANK);
    for id in [
        "Level/fill/inv1/INV",
        "Level/deadlock-free",
        "Chambers/pour/grd2/GRD",
        "Chambers/pour/act1/SIM",
        "Chambers/drip/VAR",
        "Chambers/drip/NAT",
        "Chambers/relative-deadlock-free",
    ] {
        assert_eq!(answer(&report, id), (Verdict::Holds, Basis::Proved), "{id}");
    }
    assert_eq!(report.outcome(), auscult_core::Outcome::NothingFails);
    let figures = &get(&report, "Chambers/explored").figures;
    assert_eq!((figures["states"], figures["transitions"]), (10.0, 18.0));
}

#[test]
fn a_weakened_guard_fails_grd() {
    let report = seeded("@grd1 level < n", "@grd1 level ≤ n");
    assert_eq!(failures(&report), ["Chambers/pour/grd2/GRD"]);
    assert_eq!(get(&report, "Chambers/pour/grd2/GRD").figures["depth"], 4.0);
}

#[test]
fn a_dropped_action_fails_inv_or_sim() {
    assert_eq!(failures(&seeded("@act2 lower ≔ lower − 1", "")), ["Chambers/drain/inv2/INV"]);
    assert_eq!(
        failures(&seeded("@act1 level ≔ level − 1 @act2", "@act2")),
        ["Chambers/drain/act1/SIM", "Chambers/drain/inv2/INV"]
    );
}

#[test]
fn a_wrong_witness_fails_sim_and_an_empty_one_wfis() {
    assert_eq!(failures(&seeded("amount = 1", "amount = n − level")), ["Chambers/pour/act1/SIM"]);
    assert_eq!(
        failures(&seeded("amount = 1", "amount = 1 ∧ amount > level")),
        ["Chambers/pour/amount/WFIS"]
    );
}

#[test]
fn a_variant_that_does_not_fall_fails_var_and_a_negative_one_nat() {
    assert_eq!(failures(&seeded("variant upper", "variant level")), ["Chambers/drip/VAR"]);
    assert_eq!(failures(&seeded("variant upper", "variant upper − 2")), ["Chambers/drip/NAT"]);
    assert_eq!(failures(&seeded("variant upper", "")), ["Chambers/drip/VAR"]);
    assert_eq!(
        failures(&seeded("  event pour", "  anticipated event pour")),
        ["Chambers/pour/VAR"]
    );
}

#[test]
fn a_new_event_that_changes_an_old_variable_fails_eql() {
    assert!(
        failures(&seeded("@act2 lower ≔ lower + 1", "@act2 level ≔ level − 1"))
            .contains(&"Chambers/drip/level/EQL")
    );
}

#[test]
fn empty_choices_undefined_terms_and_false_theorems_are_caught() {
    assert_eq!(
        failures(&seeded(
            "then @act1 upper ≔ upper − 1",
            "then @act1 upper :∣ upper' = upper − 1 ∧ upper' > 0"
        ))[0],
        "Chambers/drip/act1/FIS"
    );
    assert_eq!(
        failures(&seeded("@grd1 upper > 0", "@grd0 n ÷ lower ≥ 0 @grd1 upper > 0"))[0],
        "Chambers/drip/grd0/WD"
    );
    assert_eq!(
        failures(&seeded("variant upper", "theorem @thm lower < 2 variant upper")),
        ["Chambers/thm/THM"]
    );
    assert_eq!(failures(&seeded("n ∈ ℕ1", "n ∈ ℕ1 theorem @thm n > 5")), ["Size/thm/THM"]);
}

#[test]
fn a_refinement_that_stops_early_has_a_shortest_trace() {
    let report = seeded("@grd1 lower > 0", "@grd1 lower > 0 ∧ lower < n");
    assert_eq!(failures(&report), ["Chambers/deadlock-free", "Chambers/relative-deadlock-free"]);
    let trace = get(&report, "Chambers/deadlock-free").trace.as_ref().unwrap();
    assert_eq!(trace.steps.len(), 7);
    assert!(trace.formula.iter().any(|part| part.text == "drip: upper > 0"));
}

#[test]
fn a_dead_event_fails_only_if_the_picked_constants_are_not_to_blame() {
    let dead = |guard: &str, setting: &str| {
        answer(
            &check(&(edited(TANK, "@grd1 lower > 0", guard) + setting)),
            "Chambers/no-dead-event",
        )
    };
    assert_eq!(dead("@grd1 lower > n", ""), (Verdict::Fails, Basis::Proved));
    assert_eq!(dead("@grd1 lower > 5", "").0, Verdict::Undecided);
    assert_eq!(dead("@grd1 lower > 5", "// auscult: n = 4"), (Verdict::Fails, Basis::Instance));
    assert_eq!(dead("@grd1 lower > 5", "// auscult: n = 6").0, Verdict::Holds);
}

#[test]
fn an_invariant_that_is_true_but_not_inductive_comes_with_the_state_that_shows_it() {
    let report = check(
        "machine M variables x invariants @i x ∈ 0 ‥ 9 ∧ x ≠ 5 events
        event INITIALISATION then @a x ≔ 0 end event go then @a x ≔ (x + 2) mod 10 end end",
    );
    assert_eq!(answer(&report, "M/go/i/INV"), (Verdict::Holds, Basis::Instance));
    assert!(get(&report, "M/go/i/INV").notes[0].contains("x = 3, x' = 5"));
}

#[test]
fn deadlock_freedom_is_not_proved_from_a_broken_invariant() {
    let report = check(
        "machine M variables x invariants @i x ∈ 0 ‥ 2 events
        event INITIALISATION then @a x ≔ 0 end event go where @g x < 3 then @a x ≔ x + 1 end end",
    );
    assert_eq!(answer(&report, "M/deadlock-free").0, Verdict::Undecided);
    assert_eq!(get(&report, "M/explored").figures["states"], 4.0);
}

#[test]
fn nothing_is_proved_from_contradictory_axioms() {
    let report = seeded("n ∈ ℕ1", "n ∈ ℕ1 ∧ n < 0");
    assert_eq!(failures(&report), ["Size/consistent"]);
    assert!(report.checks.iter().all(|check| check.verdict != Verdict::Holds));
}

const SLOTS: &str = "context C sets ITEM end
machine Bag sees C variables bag invariants @i bag ⊆ ITEM variant bag events
  event INITIALISATION then @a bag ≔ ∅ end
  event put any x where @g x ∉ bag then @a bag ≔ bag ∪ {x} end
  convergent event take any x where @g x ∈ bag then @a bag ≔ bag ∖ {x} end
end
machine Slots refines Bag sees C variables slot invariants
  @type slot ∈ 1 ‥ 2 ⤔ ITEM @glue bag = ran(slot) events
  event INITIALISATION then @a slot ≔ ∅ end
  event put refines put any x i where @g x ∉ ran(slot) @h i ∈ (1 ‥ 2) ∖ dom(slot) then @a slot(i) ≔ x end
  event take refines take any i where @g i ∈ dom(slot) with @x x = slot(i) then @a slot ≔ {i} ⩤ slot end
end";

#[test]
fn data_refinement_over_sets_and_functions_is_explored() {
    let report = check(SLOTS);
    assert!(
        report
            .checks
            .iter()
            .all(|check| matches!(check.verdict, Verdict::Holds | Verdict::Measured)),
        "{report:#?}"
    );
    assert_eq!(get(&report, "Slots/explored").figures["states"], 13.0);
    assert_eq!(
        get(&check(&format!("{SLOTS}\n// auscult: ITEM = 4")), "Slots/explored").figures["states"],
        21.0
    );
    assert_eq!(
        failures(&check(&edited(SLOTS, "(1 ‥ 2) ∖ dom(slot)", "1 ‥ 2"))),
        ["Slots/put/glue/INV"]
    );
    assert_eq!(failures(&check(&edited(SLOTS, "bag ∖ {x}", "bag ∪ {x}")))[0], "Bag/take/VAR");
}

#[test]
fn states_count_only_the_machines_own_variables() {
    let report = check("machine A variables x invariants @i x ∈ 0 ‥ 5 events
          event INITIALISATION then @a x ≔ 0 end event go then @a x ≔ (x + 1) mod 6 end end
        machine B refines A variables odd invariants @i odd = x mod 2 events
          event INITIALISATION then @a odd ≔ 0 end event go refines go then @a odd ≔ 1 − odd end end");
    let figures = &get(&report, "B/explored").figures;
    assert_eq!((figures["states"], figures["transitions"]), (2.0, 2.0));
}

#[test]
fn merged_events_need_one_of_their_guards() {
    let text = "machine A variables x invariants @i x ∈ 0 ‥ 3 events event INITIALISATION then @a x :∈ 0 ‥ 3 end
          event one where @g x = 1 then @a x ≔ 0 end event two where @g x = 2 then @a x ≔ 0 end end
        machine B refines A variables x events event INITIALISATION extends INITIALISATION end
          event both refines one two where @g x ∈ 1 ‥ 2 then @a x ≔ 0 end end";
    assert_eq!(answer(&check(text), "B/both/MRG"), (Verdict::Holds, Basis::Proved));
    assert_eq!(answer(&check(&edited(text, "1 ‥ 2", "1 ‥ 3")), "B/both/MRG").0, Verdict::Fails);
}
