//! From tokens to one kind of tree, for formulas and substitutions alike.

use std::ops::Range;

use auscult_core::wording;

use super::lex::{CLAUSES, Definitions, Error, Token};

const MAX_DEPTH: u32 = 120;
const MAX_TOKENS: usize = 200_000;
#[rustfmt::skip]
const UNSUPPORTED: &[&str] = &[
    "WHILE", "VAR", "REFINEMENT", "IMPLEMENTATION", "SEES", "INCLUDES", "USES", "EXTENDS",
    "PROMOTES", "CONSTRAINTS", "SIGMA", "PI", "STRING", "struct", "rec", "closure", "closure1", "^",
];

/// `head` is a name, a number or an operator.
#[derive(Clone)]
pub struct Tree<'t> {
    pub head: &'t str,
    pub parts: Vec<Tree<'t>>,
    pub span: Range<usize>,
    depth: u32,
}

impl<'t> Tree<'t> {
    pub fn new(head: &'t str, parts: Vec<Self>, span: &Range<usize>) -> Self {
        let depth = parts.iter().map(|part| part.depth + 1).max().unwrap_or(0);
        Self { head, parts, span: span.clone(), depth }
    }
}

fn strength(sign: &str) -> Option<u8> {
    Some(match sign {
        "=>" => 2,
        "&" | "or" => 3,
        "<=>" => 4,
        "=" | "/=" | ":" | "/:" | "<:" | "<<:" | "/<:" | "/<<:" | "<" | "<=" | ">" | ">=" => 5,
        "<->" | "+->" | "-->" | ">+>" | ">->" | "+->>" | "-->>" | ">->>" => 6,
        "|->" | "\\/" | "/\\" | "<+" | "<|" | "<<|" | "|>" | "|>>" | "><" | "<-" => 7,
        ".." => 8,
        "+" | "-" | "\\" => 9,
        "*" | "/" | "mod" => 10,
        "**" => 11,
        _ => return None,
    })
}

pub struct Parser<'t> {
    pub tokens: Vec<Token<'t>>,
    pub definitions: Definitions<'t>,
    pub at: usize,
    pub nesting: u32,
}

pub type Parsed<'t> = Result<Tree<'t>, Error>;

impl<'t> Parser<'t> {
    pub fn peek(&self) -> &'t str {
        self.tokens[self.at].text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        self.at += usize::from(found);
        found
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let message = match self.peek() {
            "" => format!("Expected {wanted}, but the file ends."),
            word if UNSUPPORTED.contains(&word) => format!("Auscult does not support “{word}”."),
            word => format!("Expected {wanted}, but found {}.", wording::quote(word)),
        };
        (self.tokens[self.at].span.clone(), message)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&wording::quote(text))) }
    }

    fn tree(&self, start: usize, head: &'t str, parts: Vec<Tree<'t>>) -> Parsed<'t> {
        let tree = Tree::new(
            head,
            parts,
            &(self.tokens[start].span.start..self.tokens[self.at - 1].span.end),
        );
        if tree.depth > MAX_DEPTH {
            Err((tree.span, "This is nested too deeply.".into()))
        } else {
            Ok(tree)
        }
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed<'t>) -> Parsed<'t> {
        self.nesting += 1;
        if self.nesting > MAX_DEPTH || self.tokens.len() > MAX_TOKENS {
            return Err((
                self.tokens[self.at].span.clone(),
                "The machine is too long or nested too deeply.".into(),
            ));
        }
        read(self).inspect(|_| self.nesting -= 1)
    }

    pub fn name(&mut self) -> Parsed<'t> {
        let word = self.peek();
        let is_reserved =
            [CLAUSES, UNSUPPORTED, &["END", "THEN", "ELSE"]].iter().any(|it| it.contains(&word));
        if is_reserved || !word.starts_with(char::is_alphanumeric) {
            return Err(self.unexpected("a name or a value"));
        }
        self.at += 1;
        self.tree(self.at - 1, word, Vec::new())
    }

    /// One or more items between `sign`s, under that sign.
    pub fn list(&mut self, sign: &'t str, item: fn(&mut Self) -> Parsed<'t>) -> Parsed<'t> {
        let (start, mut items) = (self.at, vec![item(self)?]);
        while self.eat(sign) {
            items.push(item(self)?);
        }
        self.tree(start, sign, items)
    }

    fn tuple(&self, list: Tree<'t>) -> Parsed<'t> {
        let mut parts = list.parts.into_iter();
        let first = parts.next().ok_or_else(|| self.unexpected("a value"))?;
        parts.try_fold(first, |left, right| self.tree(self.at - 1, "|->", vec![left, right]))
    }

    /// If a definition's name comes next, puts its body there, between `brackets`.
    fn expand(&mut self, brackets: [&'t str; 2]) -> Result<(), Error> {
        let Some((parameters, body)) = self.definitions.get(self.peek()).cloned() else {
            return Ok(());
        };
        let (start, mut arguments, mut depth) = (self.at, Vec::<Vec<Token>>::new(), 0);
        if !parameters.is_empty() && self.tokens[start + 1].text != "(" {
            return Ok(());
        }
        while !parameters.is_empty() && (self.at == start || depth > 0) {
            self.at += 1;
            depth += i32::from(matches!(self.peek(), "(" | "{" | "["))
                - i32::from(matches!(self.peek(), ")" | "}" | "]"));
            match (self.peek(), arguments.last_mut()) {
                ("", _) => return Err(self.unexpected("“)”")),
                (text, Some(last)) if text != "," || depth > 1 => {
                    last.extend((depth > 0).then(|| self.tokens[self.at].clone()))
                }
                _ => arguments.push(Vec::new()),
            }
        }
        let span = self.tokens[start].span.start..self.tokens[self.at].span.end;
        if arguments.len() != parameters.len() {
            return Err((
                span,
                format!("This takes {}.", wording::count(parameters.len(), "argument")),
            ));
        }
        let mut texts = vec![brackets[0]];
        for token in body {
            match parameters
                .iter()
                .position(|name| *name == token.text)
                .map(|at| &arguments[at][..])
            {
                None => texts.push(token.text),
                Some([only]) => texts.push(only.text),
                Some(many) => texts
                    .extend(["("].into_iter().chain(many.iter().map(|it| it.text)).chain([")"])),
            }
        }
        texts.push(brackets[1]);
        self.tokens.splice(
            start..=self.at,
            texts.into_iter().map(|text| Token { text, span: span.clone() }),
        );
        self.at = start;
        Ok(())
    }

    pub fn formula(&mut self) -> Parsed<'t> {
        self.operators(0)
    }

    fn before(&mut self, word: &str) -> Parsed<'t> {
        self.formula().and_then(|tree| self.expect(word).map(|()| tree))
    }

    fn operators(&mut self, weakest: u8) -> Parsed<'t> {
        self.nested(|this| {
            let (start, mut left) = (this.at, this.operand()?);
            while let Some(power) = strength(this.peek()).filter(|&power| power >= weakest) {
                let sign = this.peek();
                this.at += 1;
                let mut parts =
                    if sign == left.head && power == 3 { left.parts } else { vec![left] };
                parts.push(this.operators(power + u8::from(sign != "**"))?);
                left = this.tree(start, sign, parts)?;
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Parsed<'t> {
        let (start, mut tree) = (self.at, self.primary()?);
        loop {
            let (head, argument) = match self.peek() {
                "~" => ("~", self.expect("~").map(|()| None)?),
                "(" => ("()", Some(self.primary()?)),
                "[" => ("[]", Some(self.expect("[").and_then(|()| self.before("]"))?)),
                _ => return Ok(tree),
            };
            tree = self.tree(start, head, [tree].into_iter().chain(argument).collect())?;
        }
    }

    fn primary(&mut self) -> Parsed<'t> {
        self.expand(["(", ")"])?;
        let (start, sign) = (self.at, self.peek());
        if !matches!(sign, "(" | "{" | "[" | "-" | "!" | "#" | "%") {
            return self.name();
        }
        self.at += 1;
        let (head, parts) = match sign {
            "-" => ("-.", vec![self.operators(12)?]),
            "(" => {
                let mut inner = self.list(",", Self::formula).and_then(|list| self.tuple(list))?;
                while self.eat(";") {
                    let second = self.formula()?;
                    inner = self.tree(start, "∘", vec![inner, second])?;
                }
                return self.expect(")").map(|()| inner);
            }
            "{" | "[" => {
                let close = if sign == "{" { "}" } else { "]" };
                let list =
                    (self.peek() != close).then(|| self.list(",", Self::formula)).transpose()?;
                if let Some(names) = list.clone().filter(|_| sign == "{" && self.eat("|")) {
                    ("{|}", vec![names.clone(), self.before("}")?, self.tuple(names)?])
                } else {
                    self.expect(close)?;
                    (sign, list.map(|list| list.parts).unwrap_or_default())
                }
            }
            _ => {
                let (is_bracketed, names) = (self.eat("("), self.list(",", Self::name)?);
                [")", ".", "("][usize::from(!is_bracketed)..]
                    .iter()
                    .try_for_each(|it| self.expect(it))?;
                if sign == "%" {
                    let (condition, value) = (self.before("|")?, self.before(")")?);
                    let pair = self.tree(start, "|->", vec![self.tuple(names.clone())?, value])?;
                    ("{|}", vec![names, condition, pair])
                } else {
                    (sign, vec![names, self.before(")")?])
                }
            }
        };
        self.tree(start, head, parts)
    }

    /// `;` and `||` bind alike, from the left.
    fn substitution(&mut self) -> Parsed<'t> {
        let (start, mut left) = (self.at, self.simple()?);
        while let sign @ (";" | "||") = self.peek() {
            self.at += 1;
            let mut parts = if sign == left.head { left.parts } else { vec![left] };
            parts.push(self.simple()?);
            left = self.tree(start, sign, parts)?;
        }
        Ok(left)
    }

    pub fn initialisation(&mut self) -> Parsed<'t> {
        self.substitution()
    }

    /// A substitution with no `;` outside its blocks.
    pub fn body(&mut self) -> Parsed<'t> {
        self.list("||", Self::simple)
    }

    /// Conditions and substitutions by turns, then what follows ELSE.
    fn branches(&mut self, again: &str, case: Option<&Tree<'t>>) -> Result<Vec<Tree<'t>>, Error> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(again) {
            let (start, list) = (self.at, self.list(",", Self::formula)?);
            parts.push(match case {
                Some(value) => {
                    self.tree(start, ":", vec![value.clone(), self.tree(start, "{", list.parts)?])?
                }
                None => self.tuple(list)?,
            });
            self.expect("THEN")?;
            parts.push(self.substitution()?);
        }
        parts.extend(self.eat("ELSE").then(|| self.substitution()).transpose()?);
        Ok(parts)
    }

    fn simple(&mut self) -> Parsed<'t> {
        self.expand(["BEGIN", "END"])?;
        self.nested(|this| {
            let (start, word) = (this.at, this.peek());
            if !matches!(
                word,
                "skip"
                    | "BEGIN"
                    | "PRE"
                    | "ASSERT"
                    | "IF"
                    | "SELECT"
                    | "CASE"
                    | "ANY"
                    | "LET"
                    | "CHOICE"
            ) {
                let (targets, sign) = (this.list(",", Self::operand)?, this.peek());
                if !(this.eat(":=") || this.eat("::") || this.eat(":")) {
                    return Err(this.unexpected("“:=”"));
                }
                let values = this.list(",", Self::formula)?;
                return this.tree(start, sign, vec![targets, values]);
            }
            this.at += 1;
            let (head, parts) = match word {
                "skip" => return this.tree(start, ";", Vec::new()),
                "BEGIN" => (";", vec![this.substitution()?]),
                "PRE" | "ASSERT" => (word, vec![this.before("THEN")?, this.substitution()?]),
                "IF" => (word, this.branches("ELSIF", None)?),
                "SELECT" => (word, this.branches("WHEN", None)?),
                "CHOICE" => (word, this.list("OR", Self::substitution)?.parts),
                "CASE" => {
                    let value = this.before("OF")?;
                    this.expect("EITHER")?;
                    (
                        "IF",
                        this.branches("OR", Some(&value))
                            .and_then(|it| this.expect("END").map(|()| it))?,
                    )
                }
                _ => {
                    let (names, words) = (
                        this.list(",", Self::name)?,
                        if word == "ANY" { ["WHERE", "THEN"] } else { ["BE", "IN"] },
                    );
                    this.expect(words[0])?;
                    ("ANY", vec![names, this.before(words[1])?, this.substitution()?])
                }
            };
            this.expect("END")?;
            this.tree(start, head, parts)
        })
    }
}
