//! The grammar of formulas, on a cursor over tokens.

use auscult_core::wording::quote;

use super::{
    Problem, Span,
    lex::{Kind, Token},
    syntax::{Expr, Form, Name, Unit},
};

const DEEPEST: usize = 32;
/// From the weakest.
const LEVELS: [&[&str]; 7] = [
    &["<=>"],
    &["=>"],
    &["or"],
    &["and"],
    &["=", "!=", "<", "<=", ">", ">="],
    &["+", "-"],
    &["*", "/"],
];
const COMPARISON: usize = 4;
const SUM: usize = 5;
const UNITS: [(&str, Unit); 6] = [
    ("ms", Unit::Milliseconds(1)),
    ("s", Unit::Milliseconds(1_000)),
    ("min", Unit::Milliseconds(60_000)),
    ("h", Unit::Milliseconds(3_600_000)),
    ("tick", Unit::Ticks),
    ("ticks", Unit::Ticks),
];

pub type Parsed<T> = Result<T, Problem>;

pub struct Cursor<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// The token before the next one.
    pub last: Span,
    depth: usize,
}

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>], last: Span) -> Self {
        Self { tokens, last, depth: 0 }
    }

    pub fn is_at_end(&self) -> bool {
        self.tokens.is_empty()
    }

    /// Whether a variable's type ends here.
    pub fn is_at_clause(&self) -> bool {
        self.tokens
            .first()
            .is_none_or(|next| next.kind == Kind::Quoted || next.is("initially") || next.is("unit"))
    }

    fn next_if(&mut self, wanted: impl Fn(&Token) -> bool) -> Option<Token<'a>> {
        let (&token, rest) = self.tokens.split_first().filter(|(token, _)| wanted(token))?;
        (self.tokens, self.last) = (rest, token.span);
        Some(token)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.next_if(|token| token.is(text)).is_some()
    }

    pub fn quoted(&mut self) -> Option<&'a str> {
        self.next_if(|token| token.kind == Kind::Quoted).map(|token| token.text)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&quote(text))) }
    }

    pub fn name(&mut self) -> Parsed<Name<'a>> {
        match self.next_if(|token| token.kind == Kind::Name) {
            Some(token) if token.starts_declaration() => Err(Problem::new(
                token.span,
                format!("{} is a keyword, so it cannot be a name.", quote(token.text)),
            )),
            Some(Token { text, span, .. }) => Ok(Name { text, span }),
            None => Err(self.expected("a name")),
        }
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.is_at_end() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    pub fn expected(&self, what: &str) -> Problem {
        let Some(found) = self.tokens.first() else {
            return Problem::new(self.last, format!("Expected {what} after this."));
        };
        if found.kind == Kind::Unclosed {
            return Problem::new(found.span, "A quotation mark opens here and never closes.");
        }
        let problem =
            Problem::new(found.span, format!("Expected {what}, but found {}.", quote(found.text)));
        match found.text {
            "&" | "|" | "!" | "AND" | "OR" => {
                problem.hint("Conditions are built with the words and, or, not.")
            }
            "," => problem.hint("A decimal is written with a point, as in 0.5."),
            _ => problem,
        }
    }

    pub fn formula(&mut self) -> Parsed<Expr<'a>> {
        self.level(0)
    }

    pub fn sum(&mut self) -> Parsed<Expr<'a>> {
        self.level(SUM)
    }

    /// A formula, or a duration if a unit follows.
    pub fn quantity(&mut self) -> Parsed<Expr<'a>> {
        let amount = self.formula()?;
        Ok(match UNITS.into_iter().find(|(name, _)| self.eat(name)) {
            Some((_, unit)) => self.ending(amount.span, Form::Duration(amount.into(), unit)),
            None => amount,
        })
    }

    /// Items between commas, up to `close`.
    pub fn list<T>(
        &mut self,
        close: &str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![self.nested(&item)?];
        while self.eat(",") && !self.tokens.first().is_some_and(|next| next.is(close)) {
            items.push(self.nested(&item)?);
        }
        self.expect(close).map(|()| items)
    }

    fn ending(&self, start: Span, form: Form<'a>) -> Expr<'a> {
        Expr { form, span: start.to(self.last) }
    }

    fn nested<T>(&mut self, inner: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return Err(Problem::new(
                self.last,
                format!("The formula is nested deeper than the limit of {DEEPEST}."),
            ));
        }
        self.depth += 1;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    fn level(&mut self, level: usize) -> Parsed<Expr<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.operand() };
        if level == COMPARISON && self.eat("not") {
            let (start, operand) = (self.last, self.nested(|cursor| cursor.level(level))?);
            return Ok(self.ending(start, Form::Not(operand.into())));
        }
        let first = self.level(level + 1)?;
        let start = first.span;
        if level == COMPARISON
            && self.tokens.first().is_some_and(|next| next.is("in") || next.is("not"))
        {
            let is_negated = self.eat("not");
            self.expect("in")?;
            self.expect("{")?;
            let members = self.list("}", Self::sum)?;
            return Ok(
                self.ending(start, Form::Member { element: first.into(), members, is_negated })
            );
        }
        let mut rest = Vec::new();
        while let Some(operator) = self.next_if(|token| operators.iter().any(|sign| token.is(sign)))
        {
            rest.push((operator.text, self.level(level + 1)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            self.ending(start, Form::Chain(first.into(), rest))
        })
    }

    fn operand(&mut self) -> Parsed<Expr<'a>> {
        let opens = |token: &Token| {
            matches!(token.kind, Kind::Name | Kind::Number)
                || ["(", "-", "true", "false", "otherwise", "unchanged"]
                    .iter()
                    .any(|sign| token.is(sign))
        };
        let Token { kind, text, span } =
            self.next_if(opens).ok_or_else(|| self.expected("a value"))?;
        let form = match (kind, text) {
            (Kind::Number, _) => Form::Number(
                text.parse().map_err(|_| Problem::new(span, "The number has too many digits."))?,
            ),
            (Kind::Name, _) if self.eat("(") => {
                Form::Call(Name { text, span }, self.list(")", Self::quantity)?)
            }
            (Kind::Name, _) => Form::Name(text),
            (_, "(") => {
                let inner = self.nested(Self::formula)?;
                self.expect(")")?;
                inner.form
            }
            (_, "-") => Form::Negative(self.nested(Self::operand)?.into()),
            (_, "otherwise") => Form::Otherwise,
            (_, "unchanged") => Form::Unchanged,
            _ => Form::Truth(text == "true"),
        };
        Ok(self.ending(span, form))
    }
}
