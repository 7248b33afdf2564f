//! The wisdom file: measured plans, by kernel and instruction set.
//!
//! ```toml
//! version = 1
//!
//! [[kernel]]
//! spec = "conv!(tft, L = 256, prime = 998244353, simd = avx2)"
//! plan = "shoup(split(4, block(64, definition(4))))"
//! ```

use crate::Spec;
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_core::Simd;
use std::io::Read;
use std::ops::Range;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The version of the format.
pub const VERSION: &str = "1";
/// The most bytes in a file.
pub const MAX_FILE_LEN: usize = 1 << 20;

struct Entry {
    /// The specification in its one spelling.
    key: String,
    plan: RuleTree,
    /// Where the plan's string stands in the text.
    plan_span: Range<usize>,
}

/// A wisdom file, with its text kept so that comments survive a change.
pub struct Wisdom {
    name: String,
    text: String,
    entries: Vec<Entry>,
}

impl Wisdom {
    /// A file without entries.
    pub fn empty(name: &str) -> Self {
        let text = format!("# Plans measured by `modpoly tune`.\nversion = {VERSION}\n");
        Self { name: name.into(), text, entries: Vec::new() }
    }

    /// Reads a file. Errors name it, and the line at fault.
    pub fn read(path: &Path) -> Result<Self, String> {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_FILE_LEN as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("cannot read the wisdom file {name}: {error}\nmake it with `modpoly tune`, or correct the path"))?;
        Self::parse(&name, &bytes)
    }

    /// Reads the contents of the file of that name.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, String> {
        if bytes.len() > MAX_FILE_LEN {
            return Err(format!(
                "{name}: a wisdom file holds at most {MAX_FILE_LEN} bytes\nsplit it"
            ));
        }
        let text = decode(bytes).map_err(|line| {
            format!("{name}:{line}: this is not Unicode text\nsave the file as UTF-8")
        })?;
        let mut wisdom = Self { name: name.into(), text, entries: Vec::new() };
        wisdom.entries =
            wisdom.read_entries().map_err(|(offset, cause)| wisdom.error(offset, &cause))?;
        Ok(wisdom)
    }

    fn error(&self, offset: usize, cause: &str) -> String {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let remedy = if cause.contains('\n') {
            ""
        } else {
            "\nmend or delete that line's entry; `modpoly tune` writes it anew"
        };
        format!("{}:{line}: {cause}{remedy}", self.name)
    }

    fn read_entries(&self) -> Result<Vec<Entry>, Fault> {
        let root = DeTable::parse(&self.text).map_err(|error| {
            (error.span().map_or(0, |span| span.start), error.message().to_owned())
        })?;
        let root = root.get_ref();
        match root.get("version") {
            None => {
                return Err((
                    0,
                    format!("`version` is missing\nstart the file with `version = {VERSION}`"),
                ));
            }
            Some(version)
                if version
                    .get_ref()
                    .as_integer()
                    .is_some_and(|number| number.as_str() == VERSION) => {}
            Some(version) if !version.get_ref().is_integer() => {
                let cause = format!("`version` must be a number\nwrite `version = {VERSION}`");
                return Err((version.span().start, cause));
            }
            Some(version) => {
                let found = &self.text[version.span()];
                return Err((
                    version.span().start,
                    format!(
                        "version {found} is unknown; this modpoly reads version {VERSION}\nupgrade modpoly"
                    ),
                ));
            }
        }
        only_keys(root, &["version", "kernel"])?;
        let Some(kernels) = root.get("kernel") else { return Ok(Vec::new()) };
        let is_headed = self.text[kernels.span()].starts_with("[[");
        let list = kernels.get_ref().as_array().filter(|_| is_headed);
        let mut entries: Vec<Entry> = Vec::new();
        for kernel in list
            .ok_or((kernels.span().start, "each entry must start with `[[kernel]]`".to_owned()))?
        {
            let entry = read_entry(kernel)?;
            if entries.iter().any(|other| other.key == entry.key) {
                return Err((kernel.span().start, format!("{} has two entries", entry.key)));
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    /// The plan for one program of a kernel, if there is an entry.
    pub fn plan_for(&self, spec: &Spec, simd: Simd) -> Result<Option<RuleTree>, String> {
        let key = key(spec, simd);
        let Some(entry) = self.entries.iter().find(|entry| entry.key == key) else {
            return Ok(None);
        };
        let misfit = |cause| {
            self.error(entry.plan_span.start, &format!("the plan does not fit {key}: {cause}"))
        };
        entry.plan.check(&spec.job_for(simd, &entry.plan)).map_err(misfit)?;
        Ok(Some(entry.plan.clone()))
    }

    /// The text of the file with this entry added or replaced, and all else as it was.
    pub fn text_with(&self, spec: &Spec, job: &Job, plan: &RuleTree) -> String {
        let (key, mut text) = (key(spec, job.simd), self.text.clone());
        match self.entries.iter().find(|entry| entry.key == key) {
            Some(entry) => text.replace_range(entry.plan_span.clone(), &format!("\"{plan}\"")),
            None => {
                let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
                let gap = if text.ends_with('\n') { "" } else { "\n" };
                text += &format!("{gap}\n[[kernel]]\nspec = \"{key}\"\nplan = \"{plan}\"\n")
                    .replace('\n', newline);
            }
        }
        text
    }
}

/// An offset in the text, and what is wrong there.
type Fault = (usize, String);

fn key(spec: &Spec, simd: Simd) -> String {
    Spec { simd: Some(simd), ..spec.clone() }.to_string()
}

/// The text without its byte-order mark, or the line that is not text.
fn decode(bytes: &[u8]) -> Result<String, usize> {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = rest.as_chunks::<2>();
        String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>())
            .ok()
            .filter(|_| odd.is_empty())
            .ok_or(1)
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => Ok(text.into()),
            Err(error) => {
                Err(1 + rest[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count())
            }
        },
    }
}

fn only_keys(table: &DeTable, known: &[&str; 2]) -> Result<(), Fault> {
    match table.keys().find(|key| !known.contains(&key.get_ref().as_ref())) {
        Some(key) => Err((
            key.span().start,
            format!("unknown key `{}`; expected `{}` or `{}`", key.get_ref(), known[0], known[1]),
        )),
        None => Ok(()),
    }
}

fn read_entry(kernel: &Spanned<DeValue>) -> Result<Entry, Fault> {
    let start = kernel.span().start;
    let table =
        kernel.get_ref().as_table().ok_or((start, "an entry must be a table".to_owned()))?;
    only_keys(table, &["spec", "plan"])?;
    let string = |name: &str| {
        let value = table.get(name).ok_or((start, format!("the entry has no `{name}`")))?;
        let text = value
            .get_ref()
            .as_str()
            .ok_or((value.span().start, format!("`{name}` must be a string")))?;
        Ok::<_, Fault>((text, value.span()))
    };
    let ((spec, spec_span), (plan, plan_span)) = (string("spec")?, string("plan")?);
    let spec = Spec::from_text(spec).map_err(|cause| (spec_span.start, cause))?;
    if spec.simd.is_none() {
        return Err((
            spec_span.start,
            "`spec` must name the instruction set that the plan is for".into(),
        ));
    }
    let plan =
        plan.parse().map_err(|cause| (plan_span.start, format!("malformed plan: {cause}")))?;
    Ok(Entry { key: spec.to_string(), plan, plan_span })
}
