//! Reads a rule tree. Each rule has one child, so the text is a chain and needs no recursion.

use super::{BINARY_RADICES, Leaf, Plan, Tree};
use modpoly_core::support::MAX_LEAF_DEGREE;
use modpoly_core::{MAX_LEN, MAX_SHORT, Multiply};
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

    /// The number of the next rule, if it has this name. `wanted` describes the valid ones.
    fn numbered(
        &mut self,
        name: &str,
        is_valid: fn(usize) -> bool,
        wanted: &str,
    ) -> Result<Option<usize>, String> {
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
        let is_radix = |radix| BINARY_RADICES.contains(&radix) || [3, 5, 7].contains(&radix);
        let mut radices = Vec::new();
        while let Some(radix) =
            self.numbered("split", is_radix, "a radix of 2, 3, 4, 5, 7, 8 or 16")?
        {
            radices.push(radix);
        }
        let span = self.numbered(
            "block",
            |span| span.is_power_of_two() && span <= MAX_LEN,
            "a power of two",
        )?;
        let span = span.ok_or_else(|| self.expected("`split` or `block`"))?;
        let steps = std::iter::from_fn(|| self.plain("karatsuba").then_some(())).count();
        let degree =
            self.numbered("definition", usize::is_power_of_two, "a degree of 1, 2, 4, 8 or 16")?;
        let degree = degree.ok_or_else(|| self.expected("`karatsuba` or `definition`"))?;
        if degree.ilog2() as usize + steps > MAX_LEAF_DEGREE.ilog2() as usize {
            return Err(format!("its leaves have a degree above {MAX_LEAF_DEGREE}"));
        }
        let leaf =
            (0..steps).fold(Leaf::Definition(degree), |half, _| Leaf::Karatsuba(Box::new(half)));
        Ok(Tree { radices, span, leaf })
    }
}

impl std::str::FromStr for Plan {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.len() > MAX_TEXT_LEN {
            return Err(format!("it is longer than {MAX_TEXT_LEN} bytes"));
        }
        let mut chain = Chain::read(text)?;
        let parallel_from = chain.numbered(
            "parallel",
            |size| (1..=2 * MAX_LEN).contains(&size),
            "a size from 1 to 2^31",
        )?;
        let short_up_to =
            chain.numbered("short", |len| len <= MAX_SHORT, "a length of up to 256")?;
        let truncation_radix = chain.numbered(
            "truncate",
            |radix| BINARY_RADICES.contains(&radix),
            "a radix of 2, 4, 8 or 16",
        )?;
        let form = Multiply::ALL.iter().copied().find(|form| chain.plain(form.name()));
        let form = form.ok_or_else(|| {
            chain.expected("`shoup`, `montgomery`, `ifma`, `fma` or `goldilocks`")
        })?;
        let tree = if chain.plain("definition") { None } else { Some(chain.tree()?) };
        if !chain.0.is_empty() {
            return Err(chain.expected("nothing inside `definition`"));
        }
        Ok(Self { parallel_from, short_up_to, truncation_radix, form, tree })
    }
}
