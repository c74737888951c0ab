//! Random processes, against CSP's laws and against a naive computation of their meaning.

use std::collections::BTreeSet;

use crate::{Random, verdicts};

/// Graphs have no visible loops, so their traces can be listed in full.
const STATES: usize = 4;
const EVENTS: [&str; 2] = ["a", "b"];

/// For each state, its events (2 is hidden) and their targets. Only hidden steps stay in place.
type Graph = Vec<Vec<(usize, usize)>>;
/// A trace with nothing, a refusal (as bits), or divergence.
type Meaning = BTreeSet<(Vec<usize>, u8)>;
const TRACE: u8 = 4;
const DIVERGES: u8 = 5;

fn graph(random: &mut Random) -> Graph {
    let mut graph = vec![Vec::new(); STATES];
    for _ in 0..random.below(7) {
        let from = random.below(STATES - 1);
        let step = (random.below(3), from + 1 + random.below(STATES - 1 - from));
        graph[from].push(if random.below(9) == 0 { (2, step.1) } else { step });
        if random.below(12) == 0 {
            graph[step.1].push((2, step.1));
        }
    }
    graph
}

fn script(name: &str, graph: &Graph) -> String {
    let state = |(from, steps): (usize, &Vec<(usize, usize)>)| {
        let steps = steps
            .iter()
            .map(|(event, to)| format!(" [] {} -> {name}{to}", EVENTS.get(*event).unwrap_or(&"h")));
        format!("{name}{from} = STOP{}\n", String::from_iter(steps))
    };
    format!("{name} = {name}0 \\ {{h}}\n{}", String::from_iter(graph.iter().enumerate().map(state)))
}

fn observe(graph: &Graph, state: usize, trace: Vec<usize>, seen: &mut Meaning) {
    let offered = graph[state].iter().fold(0, |bits, step| bits | 1 << step.0);
    seen.extend(
        (0..4)
            .filter(|refusal| offered < 4 && refusal & offered == 0)
            .map(|it| (trace.clone(), it)),
    );
    seen.insert((trace.clone(), TRACE));
    for &(event, to) in &graph[state] {
        match event {
            2 if to == state => drop(seen.insert((trace.clone(), DIVERGES))),
            2 => observe(graph, to, trace.clone(), seen),
            _ => observe(graph, to, [&trace[..], &[event]].concat(), seen),
        }
    }
}

#[test]
fn the_three_refinements_agree_with_their_definitions() {
    let (mut random, mut kinds) = (Random(1), BTreeSet::new());
    for _ in 0..1500 {
        let graphs = [graph(&mut random), graph(&mut random)];
        let [p, q] = graphs.each_ref().map(|graph| {
            let mut seen = Meaning::new();
            observe(graph, 0, Vec::new(), &mut seen);
            seen
        });
        let is_chaos =
            |trace: &[usize]| p.iter().any(|it| it.1 == DIVERGES && trace.starts_with(&it.0));
        let diverges = q.iter().any(|it| it.1 == DIVERGES);
        let wavers = |(trace, _): &(Vec<usize>, u8)| {
            trace
                .split_last()
                .is_some_and(|(last, before)| q.contains(&(before.to_vec(), 1 << last)))
        };
        let expected = [
            q.difference(&p).all(|it| it.1 != TRACE),
            q.difference(&p).all(|it| it.1 == DIVERGES),
            q.difference(&p).all(|it| is_chaos(&it.0)),
            q.iter().all(|it| it.1 != 3),
            !diverges,
            !diverges && !q.iter().any(wavers),
        ];
        let text = format!(
            "channel a, b, h\n{}{}assert P [T= Q\nassert P [F= Q\nassert P [FD= Q\nassert Q :[deadlock free [F]]\n\
             assert Q :[divergence free]\nassert Q :[deterministic]",
            script("P", &graphs[0]),
            script("Q", &graphs[1])
        );
        assert_eq!(
            verdicts(&[("a.csp", &text)]),
            String::from_iter(expected.map(|it| if it { 'h' } else { 'f' })),
            "{text}"
        );
        kinds.insert(expected);
    }
    assert!(kinds.len() > 15);
}

fn process(random: &mut Random, depth: u32) -> String {
    if depth == 0 {
        return ["STOP", "SKIP", "(a -> SKIP)", "(b -> STOP)", "(c -> a -> SKIP)", "RUN({a})"]
            [random.below(6)]
        .into();
    }
    let (p, q) = (process(random, depth - 1), process(random, depth - 1));
    let signs =
        ["[]", "|~|", ";", "|||", "[| {a} |]", "[{a, b} || {a, c}]", "/\\", "[>", "[a <-> b]"];
    match random.below(12) {
        9 => format!("(b -> {p})"),
        10 => format!("({p} \\ {{a}})"),
        11 => format!("({p} [[a <- b, a <- c]])"),
        sign => format!("({p} {} {q})", signs[sign]),
    }
}

#[test]
fn the_algebraic_laws_hold() {
    const LAWS: &[(&str, &str)] = &[
        ("P [] (Q |~| R)", "(P [] Q) |~| (P [] R)"),
        ("(P ; Q) ; R", "P ; (Q ; R)"),
        ("P ; SKIP", "P"),
        ("P ||| SKIP", "P"),
        ("P [| {a} |] Q", "Q [| {a} |] P"),
        ("(P [| {a} |] Q) [| {a} |] R", "P [| {a} |] (Q [| {a} |] R)"),
        ("P [Events || Events] Q", "P [| Events |] Q"),
        ("(P ||| Q) \\ {a}", "(P \\ {a}) ||| (Q \\ {a})"),
        ("P [> Q", "(P |~| STOP) [] Q"),
        ("STOP /\\ P", "P"),
        ("(P [[a <- b, b <- a]]) [[a <- b, b <- a]]", "P"),
    ];
    let mut random = Random(2);
    for _ in 0..120 {
        let [p, q, r] = [2, 2, 1].map(|depth| process(&mut random, depth));
        let laws = LAWS.iter().map(|(a, b)| format!("assert {a} [FD= {b}\nassert {b} [FD= {a}\n"));
        let text =
            format!("channel a, b, c\nP = {p}\nQ = {q}\nR = {r}\n{}", String::from_iter(laws));
        assert_eq!(verdicts(&[("a.csp", &text)]), "hh".repeat(LAWS.len()), "{text}");
        // Every counterexample must replay, or the verdict is undecided.
        let text = format!(
            "channel a, b, c\nassert {p} [T= {q}\nassert {p} [F= {q}\nassert {q} [FD= {p}\nassert {p} :[deterministic]\nassert {q} :[deadlock free]"
        );
        assert!(!verdicts(&[("a.csp", &text)]).contains('u'), "{text}");
    }
}
