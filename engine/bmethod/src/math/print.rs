//! Terms in Event-B's notation, for findings.

use std::fmt;

use super::{Arrow, Binder, Form, Op, Term, Type};

/// How tightly an infix operator binds, and its symbol.
fn infix(op: Op) -> Option<(u8, &'static str)> {
    use Op::*;
    Some(match op {
        Implies => (1, "⇒"),
        Iff => (1, "⇔"),
        And => (2, "∧"),
        Or => (2, "∨"),
        Equal => (3, "="),
        Less => (3, "<"),
        AtMost => (3, "≤"),
        Greater => (3, ">"),
        AtLeast => (3, "≥"),
        In => (3, "∈"),
        Subset => (3, "⊆"),
        ProperSubset => (3, "⊂"),
        Pair => (4, "↦"),
        Arrow(arrow) => (5, arrow.symbol()),
        Union => (6, "∪"),
        Intersection => (6, "∩"),
        Difference => (6, "∖"),
        Product => (6, "×"),
        Compose => (6, ";"),
        Override => (6, "<+"),
        Direct => (6, "⊗"),
        Parallel => (6, "∥"),
        KeepDomain => (6, "◁"),
        DropDomain => (6, "⩤"),
        KeepCodomain => (6, "▷"),
        DropCodomain => (6, "⩥"),
        Range => (7, "‥"),
        Add => (8, "+"),
        Subtract => (8, "−"),
        Multiply => (9, "∗"),
        Divide => (9, "÷"),
        Modulo => (9, "mod"),
        Power => (10, "^"),
        _ => return None,
    })
}

const TIGHTEST: u8 = 11;

impl Arrow {
    fn symbol(self) -> &'static str {
        let symbols = match (self.functional, self.injective) {
            (false, _) => ["↔", "<<->", "<->>", "<<->>"],
            (true, false) => ["⇸", "→", "⤀", "↠"],
            (true, true) => ["⤔", "↣", "⤖", "⤖"],
        };
        symbols[usize::from(self.total) + 2 * usize::from(self.surjective)]
    }
}

/// A term in a place that needs operators to bind at least so tightly.
struct Operand<'a>(&'a Term, u8);

fn list<T: fmt::Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn shown(name: &str) -> &str {
    name.split('#').next().unwrap_or(name)
}

impl Term {
    /// For a negation that is written with one symbol, such as `a ≠ b`: that symbol.
    pub fn crossed_out(&self) -> Option<&'static str> {
        match self.parts().first().filter(|_| self.is(Op::Not))?.operator()? {
            Op::Equal => Some("≠"),
            Op::In => Some("∉"),
            Op::Subset => Some("⊈"),
            Op::ProperSubset => Some("⊄"),
            _ => None,
        }
    }
}

impl fmt::Display for Operand<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self(term, needed) = *self;
        let binding = match term.form() {
            Form::Bind(Binder::ForAll | Binder::Exists, _) => 0,
            _ if term.crossed_out().is_some() => 3,
            Form::Op(Op::Universe) if matches!(term.ty().element(), Type::Pair(_)) => 6,
            Form::Op(Op::Negate) | Form::Int(..0) => 8,
            Form::Op(op) => infix(*op).map_or(TIGHTEST, |(binding, _)| binding),
            _ => TIGHTEST,
        };
        if binding < needed { write!(out, "({term})") } else { write!(out, "{term}") }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = self.parts();
        let op = match self.form() {
            Form::Int(value) => return write!(out, "{}", value.to_string().replace('-', "−")),
            Form::Bool(value) => return out.write_str(if *value { "TRUE" } else { "FALSE" }),
            Form::Name(name) => return out.write_str(shown(name)),
            Form::Bind(binder, variables) => {
                let names = list(variables.iter().map(|variable| shown(&variable.name)), ", ");
                return match binder {
                    Binder::ForAll => write!(out, "∀{names} · {}", parts[0]),
                    Binder::Exists => write!(out, "∃{names} · {}", parts[0]),
                    Binder::Set => write!(out, "{{{names} · {} ∣ {}}}", parts[0], parts[1]),
                };
            }
            Form::Op(op) => *op,
        };
        if let Some(symbol) = self.crossed_out() {
            let sides = parts[0].parts();
            return write!(out, "{} {symbol} {}", Operand(&sides[0], 4), Operand(&sides[1], 4));
        }
        if let Some((binding, symbol)) = infix(op) {
            let chains = |index: usize| index == 0 && (binding == 8 || op == Op::Pair);
            let operands = parts
                .iter()
                .enumerate()
                .map(|(index, part)| Operand(part, binding + u8::from(!chains(index))));
            return out.write_str(&list(operands, &format!(" {symbol} ")));
        }
        let head = || Operand(&parts[0], TIGHTEST);
        let function = match op {
            Op::Not => return write!(out, "¬{}", head()),
            Op::Negate => return write!(out, "−{}", head()),
            Op::Inverse => return write!(out, "{}∼", head()),
            Op::Apply => return write!(out, "{}({})", head(), parts[1]),
            Op::Image => return write!(out, "{}[{}]", head(), parts[1]),
            Op::IsFunction => return write!(out, "{} is a function", head()),
            Op::Universe => return write!(out, "{}", self.ty().element()),
            Op::Naturals => return out.write_str("ℕ"),
            Op::Naturals1 => return out.write_str("ℕ1"),
            Op::Extension if parts.is_empty() => return out.write_str("∅"),
            Op::Extension => return write!(out, "{{{}}}", list(parts, ", ")),
            Op::BoolOf => "bool",
            Op::Finite => "finite",
            Op::Partition => "partition",
            Op::Card => "card",
            Op::Min => "min",
            Op::Max => "max",
            Op::First => "prj1",
            Op::Second => "prj2",
            Op::Powerset => "ℙ",
            Op::Powerset1 => "ℙ1",
            Op::UnionAll => "union",
            Op::IntersectionAll => "inter",
            Op::Domain => "dom",
            Op::Codomain => "ran",
            _ => return out.write_str("(a very large number)"),
        };
        write!(out, "{function}({})", list(parts, ", "))
    }
}
