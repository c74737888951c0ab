use crate::*;

const TRUTHS: &str = "
−7 ÷ 2 = −3 ∧ 7 ÷ (−2) = −3 ∧ 7 mod 3 = 1 ∧ 2 ^ 10 = 1024 ∧ 0 ^ 0 = 1
1 + 2 + 3 − 4 − 5 = −3 ∧ 2 ∗ 3 ∗ 4 = 24
min({3, 1, 2}) = 1 ∧ max({x · x ∈ 1 ‥ 4 ∣ x ∗ x}) = 16
card(ℙ(1 ‥ 4)) = 16 ∧ card(ℙ1(BOOL)) = 3 ∧ card(BOOL × (1 ‥ 3)) = 6
card(1 ‥ 2 ↔ 1 ‥ 2) = 16 ∧ card(1 ‥ 2 <<-> 1 ‥ 2) = 9 ∧ card(1 ‥ 3 <->> 1 ‥ 2) = 49 ∧ card(1 ‥ 2 <<->> 1 ‥ 2) = 7
card(1 ‥ 2 ⇸ 1 ‥ 3) = 16 ∧ card(1 ‥ 2 → 1 ‥ 3) = 9 ∧ card(1 ‥ 2 ⤔ 1 ‥ 3) = 13 ∧ card(1 ‥ 2 ↣ 1 ‥ 3) = 6
card(1 ‥ 3 ⤀ 1 ‥ 2) = 12 ∧ card(1 ‥ 3 ↠ 1 ‥ 2) = 6 ∧ card(1 ‥ 3 ⤖ 1 ‥ 3) = 6
dom(r) = {1, 2} ∧ ran(r) = {2, 3, 4} ∧ r∼ = {2 ↦ 1, 3 ↦ 1, 4 ↦ 2} ∧ r[{1}] = {2, 3}
{1} ◁ r = {1 ↦ 2, 1 ↦ 3} ∧ {1} ⩤ r = {2 ↦ 4} ∧ r ▷ {3} = {1 ↦ 3} ∧ r ⩥ {2, 3} = {2 ↦ 4}
r ; {3 ↦ 9} = {1 ↦ 9} ∧ {3 ↦ 9} ∘ r = {1 ↦ 9} ∧ r <+ {1 ↦ 0} = {1 ↦ 0, 2 ↦ 4}
r ⊗ {2 ↦ 7} = {2 ↦ (4 ↦ 7)} ∧ {1 ↦ 2} ∥ {3 ↦ 4} = {(1 ↦ 3) ↦ (2 ↦ 4)}
r ; succ = {1 ↦ 3, 1 ↦ 4, 2 ↦ 5} ∧ pred(3) = 2 ∧ (1 ‥ 2) ◁ id = {1 ↦ 1, 2 ↦ 2}
prj1(1 ↦ TRUE) = 1 ∧ prj2(1 ↦ TRUE) = TRUE
union({{1}, {2, 3}}) = 1 ‥ 3 ∧ inter({{1, 2}, {2, 3}}) = {2}
(⋃x · x ∈ 1 ‥ 2 ∣ {x, x + 5}) = {1, 2, 6, 7} ∧ (⋂x · x ∈ 1 ‥ 2 ∣ x ‥ 3) = {2, 3}
card(ℕ ∩ (−2 ‥ 2)) = 3 ∧ card((−2 ‥ 2) ∖ ℕ1) = 3 ∧ card(ℕ ◁ r) = 3
(λx ↦ y · x ∈ ℕ ∧ y ∈ ℕ ∣ x ∗ y)(6 ↦ 7) = 42 ∧ (succ <+ {1 ↦ 9})(1) + (succ <+ {1 ↦ 9})(2) = 12
partition(1 ‥ 3, {1}, {2, 3}) ∧ ¬partition(1 ‥ 3, {1, 2}, {2, 3}) ∧ ¬partition(1 ‥ 3, {1}, {2})
{1} ⊂ {1, 2} ∧ {1} ⊄ {1} ∧ {3} ⊈ {1} ∧ finite(r) ∧ ¬finite(ℕ)
card({x ↦ y ∣ x ∈ 0 ‥ 9 ∧ y ≥ 0 ∧ x + y ≤ 3}) = 10 ∧ card({x ∣ x ∈ ℕ ∧ 3 ∗ x < 10}) = 4
card({x ∣ (x = 1 ∨ x ∈ 5 ‥ 6 ∨ 9 − x = 2)}) = 4 ∧ card({x ∣ (1 < 2 ⇒ x = 4) ∧ (2 < 1 ⇒ x = 5)}) = 1
(∀x, y · x ↦ y ∈ r ⇒ x < y) ∧ (∃s · s ⊆ ran(r) ∧ card(s) = 2) ∧ bool(1 < 2) = TRUE
r ∈ ℕ ↔ ℕ ∧ r ∉ ℕ ⇸ ℕ ∧ r∼ ∈ ℕ ⇸ ℕ ∧ r∼ ∉ ℕ → ℕ
";

/// Once as a theorem, for the prover to try first, and once inside a set whose size only the evaluator knows.
fn verdicts(predicate: &str) -> [Verdict; 2] {
    let with = |theorem: &str| {
        let report = check(&format!(
            "context C constants r axioms @r r = {{1 ↦ 2, 1 ↦ 3, 2 ↦ 4}} theorem @t {theorem} end"
        ));
        get(&report, "C/t/THM").verdict
    };
    [with(predicate), with(&format!("card({{b ∣ b = TRUE ∧ ({predicate})}}) = 1"))]
}

#[test]
fn every_operator_has_its_meaning() {
    for truth in TRUTHS.trim().lines() {
        assert_eq!(verdicts(truth), [Verdict::Holds; 2], "{truth}");
        assert_eq!(verdicts(&format!("¬({truth})")), [Verdict::Fails; 2], "not {truth}");
    }
}

#[test]
fn partial_operators_must_stay_within_their_domains() {
    let terms = [
        "1 ÷ z",
        "(z − 1) mod 2",
        "1 mod z",
        "2 ^ (z − 1)",
        "{1 ↦ 2}(z)",
        "{z ↦ 1, 0 ↦ 2}(z)",
        "min(1 ‥ z)",
        "card(ℕ) + z",
        "(λx · x > 0 ∣ x)(z)",
    ];
    for term in terms {
        let with = |guard: &str| {
            answer(
                &check(&format!(
                    "context C constants z axioms @z z = 0 theorem @t {guard} {term} = {term} end"
                )),
                "C/t/WD",
            )
            .0
        };
        assert_eq!(
            [with(""), with("z = 1 ⇒"), with("z = 0 ∨")],
            [Verdict::Fails, Verdict::Holds, Verdict::Holds],
            "{term}"
        );
    }
}

#[test]
fn ascii_reads_like_unicode() {
    let symbols =
        [("∈", ":"), ("ℕ", "NAT"), ("‥", ".."), ("≔", ":="), ("≤", "<="), ("−", "-"), ("∧", "&")];
    let ascii = symbols
        .iter()
        .fold(TANK.to_owned(), |text, (symbol, letters)| text.replace(symbol, letters));
    let summaries = |text: &str| {
        check(text).checks.into_iter().map(|check| (check.id, check.summary)).collect::<Vec<_>>()
    };
    assert_eq!(summaries(&ascii), summaries(TANK));
}
