//! Reads a rule tree. Each rule has one child, so the text is a chain.

use super::{leaf_rules, schoolbook_leaf};
use crate::plan::{BLOCK, Leaf, Numbers, PAIRS, RuleTree, SCHOOLBOOK, SPLIT, Tree};
use crate::rules;
use modpoly_core::Reduction;
use modpoly_core::support::MAX_LEAF_DEGREE;
use std::collections::VecDeque;

/// The most bytes in a plan.
pub const MAX_TEXT_LEN: usize = 2048;
/// The most rules in a plan.
pub const MAX_DEPTH: usize = 48;

/// The rules from the outermost inwards.
struct Chain<'a>(VecDeque<(&'a str, Option<usize>)>);

impl<'a> Chain<'a> {
    fn read(text: &'a str) -> Result<Self, String> {
        let mut rest = text.trim();
        let unexpected = |wanted: &str, rest: &str| match rest.chars().take(12).collect::<String>()
        {
            found if found.is_empty() => format!("expected {wanted}, but the plan ends"),
            found => format!("expected {wanted} at `{found}`"),
        };
        let word = |rest: &mut &'a str, is_part: fn(char) -> bool| {
            let (word, after) = rest.split_at(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
            *rest = after.trim_start();
            word
        };
        let skip = |rest: &mut &'a str, mark: char| {
            rest.strip_prefix(mark).map(|after| *rest = after.trim_start()).is_some()
        };
        let (mut rules, mut open) = (VecDeque::new(), 0);
        loop {
            if rules.len() == MAX_DEPTH {
                return Err(format!("it nests more than {MAX_DEPTH} rules"));
            }
            let name = word(&mut rest, |c| c.is_ascii_alphabetic());
            if name.is_empty() {
                return Err(unexpected("the name of a rule", rest));
            }
            let has_arguments = skip(&mut rest, '(');
            open += usize::from(has_arguments);
            let digits = if has_arguments { word(&mut rest, |c| c.is_ascii_digit()) } else { "" };
            let number = (!digits.is_empty())
                .then(|| digits.parse().map_err(|_| format!("{digits} is too large")));
            rules.push_back((name, number.transpose()?));
            if !has_arguments || !(digits.is_empty() || skip(&mut rest, ',')) {
                break;
            }
        }
        if !(0..open).all(|_| skip(&mut rest, ')')) {
            return Err(unexpected("`)`", rest));
        }
        if rest.is_empty() { Ok(Self(rules)) } else { Err(unexpected("the end of the plan", rest)) }
    }

    /// The number of the next rule, if it has this name.
    fn numbered(&mut self, name: &str) -> Result<Option<usize>, String> {
        let numbers = rules::choices().find(|rule| rule.0 == name).and_then(|rule| rule.1.numbers);
        let Numbers { contains: is_valid, description: wanted } =
            numbers.expect("the rule takes a number");
        match self.0.pop_front_if(|rule| rule.0 == name) {
            None => Ok(None),
            Some((_, Some(number))) if is_valid(number) => Ok(Some(number)),
            Some((_, Some(number))) => Err(format!("`{name}` takes {wanted}, not {number}")),
            Some((_, None)) => Err(format!("`{name}` needs {wanted}")),
        }
    }

    fn plain(&mut self, name: &str) -> bool {
        self.0.pop_front_if(|rule| *rule == (name, None)).is_some()
    }

    fn expected(&self, wanted: &str) -> String {
        match self.0.front() {
            Some((name, None)) => format!("expected {wanted}, found `{name}`"),
            Some((name, Some(number))) => format!("expected {wanted}, found `{name}({number}`"),
            None => format!("expected {wanted} inside the last rule"),
        }
    }

    fn tree(&mut self) -> Result<Tree, String> {
        let mut radices = Vec::new();
        while let Some(radix) = self.numbered(SPLIT)? {
            radices.push(radix);
        }
        let bottom = self.numbered(BLOCK)?;
        let bottom = bottom.ok_or_else(|| self.expected("`split` or `block`"))?;
        let pairs = self.numbered(PAIRS)?;
        let leaf = match self.0.pop_front_if(|rule| pairs.is_some() && *rule == (SCHOOLBOOK, pairs))
        {
            Some((_, Some(degree))) => schoolbook_leaf(degree),
            _ => self.leaf()?,
        };
        Ok(Tree { radices, bottom, pairs, leaf })
    }

    fn leaf(&mut self) -> Result<Leaf, String> {
        for (name, rule) in leaf_rules() {
            let (degree, inner) = match rule.growth {
                1 => (self.numbered(name)?, None),
                growth if self.plain(name) => {
                    let inner = self.leaf()?;
                    (Some(growth * inner.degree), Some(Box::new(inner)))
                }
                _ => continue,
            };
            match degree {
                Some(degree @ ..=MAX_LEAF_DEGREE) => return Ok(Leaf { name, rule, degree, inner }),
                Some(_) => return Err(format!("its leaves have a degree above {MAX_LEAF_DEGREE}")),
                None => {}
            }
        }
        let mut names: Vec<_> = leaf_rules().map(|(name, _)| format!("`{name}`")).collect();
        names.reverse();
        Err(self.expected(&names.join(" or ")))
    }
}

impl std::str::FromStr for RuleTree {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.len() > MAX_TEXT_LEN {
            return Err(format!("it is longer than {MAX_TEXT_LEN} bytes"));
        }
        let mut chain = Chain::read(text)?;
        let mut settings = std::collections::BTreeMap::new();
        for (name, _) in rules::settings() {
            settings.extend(chain.numbered(name)?.map(|number| (name, number)));
        }
        let reduction =
            Reduction::ALL.iter().copied().find(|reduction| chain.plain(reduction.name()));
        let reduction = reduction.ok_or_else(|| {
            chain.expected("`shoup`, `montgomery`, `ifma`, `fma`, `goldilocks` or `signed`")
        })?;
        let tree = if chain.plain(SCHOOLBOOK) { None } else { Some(chain.tree()?) };
        if !chain.0.is_empty() {
            return Err(chain.expected("nothing inside `definition`"));
        }
        Ok(Self { settings, reduction, tree })
    }
}
