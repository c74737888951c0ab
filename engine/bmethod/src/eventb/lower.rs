//! From rossi's type-checked formulas to terms. `None` stands for an operator from a theory plug-in.

use std::hash::{DefaultHasher, Hash, Hasher};

use rossi::{
    AssignmentKind, Expression, ExpressionKind, Predicate, PredicateKind,
    formula::{self, BoundIdentDecl, tag::*},
};

use crate::math::{Arrow, Binder, Op, Term, Type, Variable};

pub fn lower_type(ty: &formula::Type) -> Option<Type> {
    Some(match ty {
        formula::Type::Bool => Type::Bool,
        formula::Type::Int => Type::Int,
        formula::Type::Given(name) => Type::Carrier(name.as_str().into()),
        formula::Type::Pow(element) => lower_type(element)?.set(),
        formula::Type::Prod(first, second) => lower_type(first)?.pair(&lower_type(second)?),
        formula::Type::Parametric { .. } => return None,
    })
}

/// Holds the bound variables, innermost last.
#[derive(Default)]
pub struct Lowering(Vec<Variable>);

impl Lowering {
    /// Bound names carry their depth, so that formulas which are written alike are equal.
    fn bind<T>(
        &mut self,
        declarations: &[BoundIdentDecl],
        inner: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<(Vec<Variable>, T)> {
        let outer = self.0.len();
        for declaration in declarations {
            let name = format!("{}#{}", declaration.name(), self.0.len()).into();
            self.0.push(Variable { name, ty: lower_type(declaration.ty()?)? });
        }
        let made = inner(self)?;
        Some((self.0.split_off(outer), made))
    }

    fn each(&mut self, expressions: &[Expression]) -> Option<Vec<Term>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// The targets, the relation to their primed names, and whether it is deterministic.
    pub fn assignment(
        &mut self,
        assignment: &rossi::Assignment,
    ) -> Option<(Vec<Variable>, Term, bool)> {
        let variable =
            |term: &Term| Some(Variable { name: term.name()?.clone(), ty: term.ty().clone() });
        let targets: Vec<Variable> = self
            .each(assignment.assigned_identifiers())?
            .iter()
            .map(variable)
            .collect::<Option<_>>()?;
        let primed = targets.iter().map(|target| target.primed().term());
        let (relation, is_deterministic) = match assignment.kind() {
            AssignmentKind::BecomesEqualTo { values, .. } => (
                Term::all(
                    primed
                        .zip(self.each(values)?)
                        .map(|(target, value)| target.with(Op::Equal, &value)),
                ),
                true,
            ),
            AssignmentKind::BecomesMemberOf { set, .. } => (
                primed
                    .reduce(|first, second| first.with(Op::Pair, &second))?
                    .with(Op::In, &self.expression(set)?),
                false,
            ),
            AssignmentKind::BecomesSuchThat { pred, .. } => {
                self.0 = targets.iter().map(Variable::primed).collect();
                (self.predicate(pred)?, false)
            }
        };
        Some((targets, relation, is_deterministic))
    }

    pub fn predicate(&mut self, predicate: &Predicate) -> Option<Term> {
        Some(match predicate.kind() {
            PredicateKind::Literal(literal) => Term::bool(*literal == LiteralPredOp::BTrue),
            PredicateKind::Relational { op, left, right } => {
                let (op, is_negated) = relation(*op);
                let term = self.expression(left)?.with(op, &self.expression(right)?);
                if is_negated { term.negated() } else { term }
            }
            PredicateKind::Binary { op, left, right } => {
                let op = if *op == BinaryPredOp::LImp { Op::Implies } else { Op::Iff };
                self.predicate(left)?.with(op, &self.predicate(right)?)
            }
            PredicateKind::Associative { op, children } => {
                let parts: Vec<Term> =
                    children.iter().map(|child| self.predicate(child)).collect::<Option<_>>()?;
                Term::op(if *op == AssocPredOp::LAnd { Op::And } else { Op::Or }, parts)
            }
            PredicateKind::Not(inner) => self.predicate(inner)?.negated(),
            PredicateKind::Quantified { op, decls, pred } => {
                let (variables, body) = self.bind(decls, |this| this.predicate(pred))?;
                Term::quantify(
                    if *op == QuantPredOp::Forall { Binder::ForAll } else { Binder::Exists },
                    variables,
                    body,
                )
            }
            PredicateKind::Simple(set) => self.expression(set)?.under(Op::Finite),
            PredicateKind::Multiple(sets) => Term::op(Op::Partition, self.each(sets)?),
            _ => return None,
        })
    }

    pub fn expression(&mut self, expression: &Expression) -> Option<Term> {
        let ty = lower_type(expression.ty()?)?;
        Some(match expression.kind() {
            ExpressionKind::FreeIdentifier(name)
                if ty == Type::Carrier(name.as_str().into()).set() =>
            {
                Term::universe(ty.element())
            }
            ExpressionKind::FreeIdentifier(name) => {
                Variable { name: name.as_str().into(), ty }.term()
            }
            ExpressionKind::BoundIdentifier(index) => {
                self.0.iter().rev().nth(*index as usize)?.term()
            }
            ExpressionKind::IntegerLiteral(value) => i64::try_from(value).map_or_else(
                |_| {
                    let mut hasher = DefaultHasher::new();
                    value.hash(&mut hasher);
                    Term::op(Op::Huge(hasher.finish()), [])
                },
                Term::int,
            ),
            ExpressionKind::SetExtension(members) => {
                Term::extension(ty.element(), self.each(members)?)
            }
            ExpressionKind::Atomic(op) => atom(*op, &ty),
            ExpressionKind::Bool(predicate) => self.predicate(predicate)?.under(Op::BoolOf),
            ExpressionKind::Binary { op, left, right } => {
                self.expression(left)?.with(binary(*op), &self.expression(right)?)
            }
            ExpressionKind::Associative { op, children } => associative(*op, self.each(children)?)?,
            ExpressionKind::Unary { op, child } => self.expression(child)?.under(unary(*op)),
            ExpressionKind::Quantified { op, decls, pred, expr, .. } => {
                let (variables, (condition, element)) =
                    self.bind(decls, |this| this.predicate(pred).zip(this.expression(expr)))?;
                let set = Term::set_of(variables, condition, element);
                match op {
                    QuantExprOp::CSet => set,
                    QuantExprOp::QUnion => set.under(Op::UnionAll),
                    QuantExprOp::QInter => set.under(Op::IntersectionAll),
                }
            }
            ExpressionKind::Ascription { expr, .. } => self.expression(expr)?,
            ExpressionKind::Extended { .. } => return None,
        })
    }
}

fn relation(op: RelationalOp) -> (Op, bool) {
    use RelationalOp::*;
    let positive = match op {
        Equal | NotEqual => Op::Equal,
        Lt => Op::Less,
        Le => Op::AtMost,
        Gt => Op::Greater,
        Ge => Op::AtLeast,
        In | NotIn => Op::In,
        Subset | NotSubset => Op::ProperSubset,
        SubsetEq | NotSubsetEq => Op::Subset,
    };
    (positive, matches!(op, NotEqual | NotIn | NotSubset | NotSubsetEq))
}

fn atom(op: AtomicOp, ty: &Type) -> Term {
    let lambda = |result: &dyn Fn(&Term) -> Term| {
        let variable = Variable { name: "x#".into(), ty: ty.element().parts().0.clone() };
        let argument = variable.term();
        Term::set_of(vec![variable], Term::bool(true), argument.with(Op::Pair, &result(&argument)))
    };
    match op {
        AtomicOp::Integer | AtomicOp::Bool => Term::universe(ty.element()),
        AtomicOp::Natural => Term::op(Op::Naturals, []),
        AtomicOp::Natural1 => Term::op(Op::Naturals1, []),
        AtomicOp::True | AtomicOp::False => Term::bool(op == AtomicOp::True),
        AtomicOp::EmptySet => Term::extension(ty.element(), Vec::new()),
        AtomicOp::KPred => lambda(&|x| x.with(Op::Subtract, &Term::int(1))),
        AtomicOp::KSucc => lambda(&|x| x.with(Op::Add, &Term::int(1))),
        AtomicOp::KPrj1Gen => lambda(&|x| x.under(Op::First)),
        AtomicOp::KPrj2Gen => lambda(&|x| x.under(Op::Second)),
        AtomicOp::KIdGen => lambda(&Term::clone),
    }
}

fn binary(op: BinaryExprOp) -> Op {
    use BinaryExprOp::*;
    match op {
        Rel | TRel | SRel | STRel | PFun | TFun | PInj | TInj | PSur | TSur | TBij => {
            Op::Arrow(Arrow {
                functional: !matches!(op, Rel | TRel | SRel | STRel),
                total: matches!(op, TRel | STRel | TFun | TInj | TSur | TBij),
                injective: matches!(op, PInj | TInj | TBij),
                surjective: matches!(op, SRel | STRel | PSur | TSur | TBij),
            })
        }
        Mapsto => Op::Pair,
        SetMinus => Op::Difference,
        CProd => Op::Product,
        DProd => Op::Direct,
        PProd => Op::Parallel,
        DomRes => Op::KeepDomain,
        DomSub => Op::DropDomain,
        RanRes => Op::KeepCodomain,
        RanSub => Op::DropCodomain,
        UpTo => Op::Range,
        Minus => Op::Subtract,
        Div => Op::Divide,
        Mod => Op::Modulo,
        Expn => Op::Power,
        FunImage => Op::Apply,
        RelImage => Op::Image,
    }
}

fn associative(op: AssocExprOp, parts: Vec<Term>) -> Option<Term> {
    let chained =
        |op: Op, parts: Vec<Term>| parts.into_iter().reduce(|left, right| left.with(op, &right));
    match op {
        AssocExprOp::BUnion => Some(Term::op(Op::Union, parts)),
        AssocExprOp::BInter => Some(Term::op(Op::Intersection, parts)),
        AssocExprOp::Plus => Some(Term::op(Op::Add, parts)),
        AssocExprOp::Mul => Some(Term::op(Op::Multiply, parts)),
        AssocExprOp::Ovr => chained(Op::Override, parts),
        AssocExprOp::FComp => chained(Op::Compose, parts),
        AssocExprOp::BComp => chained(Op::Compose, parts.into_iter().rev().collect()),
    }
}

fn unary(op: UnaryExprOp) -> Op {
    match op {
        UnaryExprOp::KCard => Op::Card,
        UnaryExprOp::Pow => Op::Powerset,
        UnaryExprOp::Pow1 => Op::Powerset1,
        UnaryExprOp::KUnion => Op::UnionAll,
        UnaryExprOp::KInter => Op::IntersectionAll,
        UnaryExprOp::KDom => Op::Domain,
        UnaryExprOp::KRan => Op::Codomain,
        UnaryExprOp::KMin => Op::Min,
        UnaryExprOp::KMax => Op::Max,
        UnaryExprOp::Converse => Op::Inverse,
        UnaryExprOp::UnMinus => Op::Negate,
    }
}
