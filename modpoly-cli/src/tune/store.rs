//! Changes a wisdom file in one step, so that an interruption leaves the old file or the new one.

use anyhow::{Context, Result, anyhow, bail, ensure};
use modpoly_codegen::job::Job;
use modpoly_codegen::plan::RuleTree;
use modpoly_spec::Spec;
use modpoly_spec::wisdom::Wisdom;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::{Builder, NamedTempFile};

fn read(path: &Path) -> Result<Wisdom> {
    match fs::metadata(path) {
        Ok(metadata) if metadata.len() > 0 => Wisdom::read(path).map_err(|cause| anyhow!(cause)),
        _ => Ok(Wisdom::empty(&path.display().to_string())),
    }
}

/// The name that is to be replaced: the end of any chain of links, even if no file is there yet.
fn target(path: &Path) -> Result<PathBuf> {
    let is_file = match fs::metadata(path) {
        Ok(metadata) => metadata.is_file(),
        Err(error) if error.kind() == ErrorKind::NotFound => true,
        // This includes a loop of links, so the walk below ends.
        Err(error) => bail!("cannot write to {}: {error}", path.display()),
    };
    let mut target = std::path::absolute(path)?;
    while is_file && let Ok(next) = fs::read_link(&target) {
        // A relative link starts from its own folder.
        target.pop();
        target.push(next);
    }
    // A device or a pipe must not be replaced, and could not be read back to add an entry.
    ensure!(
        is_file && !target.to_string_lossy().ends_with(std::path::is_separator),
        "{} is not a regular file\ngive `--out` the name of a wisdom file, or a new name",
        path.display()
    );
    Ok(target)
}

/// The [`target`], and an empty neighbour that can take its place.
fn neighbour(path: &Path) -> Result<(PathBuf, NamedTempFile)> {
    let target = target(path)?;
    let folder = target.parent().unwrap_or(&target);
    // Unlike a plain temporary file, this one gets the usual permissions.
    let file = Builder::new().prefix(".wisdom").make_in(folder, |name| File::create_new(name));
    let file =
        file.map_err(|error| anyhow!("cannot write in {}: {}", folder.display(), error.kind()))?;
    Ok((target, file))
}

/// Whether [`save`] can be expected to work.
pub fn check(path: &Path) -> Result<()> {
    neighbour(path)?;
    read(path).map(drop)
}

/// Writes the entry, unless there is one and `replaces` is not set. Tells whether it wrote.
pub fn save(path: &Path, spec: &Spec, job: &Job, plan: &RuleTree, replaces: bool) -> Result<bool> {
    let (target, mut file) = neighbour(path)?;
    // Tuners that finish together take turns, where a folder can be locked.
    let _turn = target
        .parent()
        .and_then(|folder| File::open(folder).ok())
        .filter(|folder| folder.lock().is_ok());
    let wisdom = read(path)?;
    if !replaces && wisdom.plan_for(spec, job.simd).is_ok_and(|old| old.is_some()) {
        return Ok(false);
    }
    let text = wisdom.text_with(spec, job, plan);
    Wisdom::parse(&path.display().to_string(), text.as_bytes()).map_err(|cause| anyhow!(cause))?;
    file.write_all(text.as_bytes())?;
    if let Ok(metadata) = fs::metadata(&target) {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    file.as_file().sync_all()?;
    file.persist(&target).with_context(|| format!("cannot replace {}", target.display()))?;
    Ok(true)
}
