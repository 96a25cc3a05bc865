//! `zirconia component`: runs, checks and draws trees of components.

use std::collections::HashSet;
use std::error::Error;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use ::component::decl::names;
use ::component::manager::{self, HostDirectory};
use ::component::manifest;
use ::component::model::Router;
use ::component::packages::{self, Packages, SearchPaths};
use ::component::survey::Survey;

use crate::console::{print, show};
use crate::terminal::count;
use crate::{Outcome, advice};

/// Programs get these of the manager's variables, and no others.
const INHERITED: [&str; 6] =
    ["PATH", "LD_LIBRARY_PATH", "ASAN_OPTIONS", "LSAN_OPTIONS", "TSAN_OPTIONS", "UBSAN_OPTIONS"];

const EXAMPLES: &str = "\
Examples:
  zirconia component check meta/root.cml
  zirconia component run meta/root.cml --dir config=./config:ro
  zirconia component graph meta/root.cml | dot -Tsvg > tree.svg
  zirconia component compile meta/server.cml -o server.cm";

#[derive(clap::Subcommand)]
#[command(after_help = EXAMPLES)]
pub enum Arguments {
    /// Run a tree of components until the root's program ends, or until Ctrl-C
    #[command(after_help = EXAMPLES)]
    Run {
        #[command(flatten)]
        tree: Tree,

        /// Keep storage and persistent collections in DIR [default: a folder for this root, in
        /// ~/.local/state/zirconia]
        #[arg(long, value_name = "DIR")]
        state: Option<PathBuf>,
    },
    /// Verify every manifest and route of a tree, without running anything
    #[command(after_help = EXAMPLES)]
    Check(Tree),
    /// Draw a tree and its routes, in Graphviz's DOT language
    #[command(after_help = EXAMPLES)]
    Graph(Tree),
    /// Verify one manifest, and with --output store its ComponentDecl
    #[command(after_help = EXAMPLES)]
    Compile {
        /// The manifest
        #[arg(value_name = "FILE.cml")]
        manifest: PathBuf,

        /// Write the declaration here, as FIDL stores values
        #[arg(short, long, value_name = "FILE.cm")]
        output: Option<PathBuf>,

        #[command(flatten)]
        includes: Includes,
    },
}

#[derive(clap::Args)]
pub struct Tree {
    /// The root's manifest
    #[arg(value_name = "ROOT.cml")]
    root: PathBuf,

    /// Offer the root the host's folder DIR as the directory NAME; with :ro, only for reading
    #[arg(long, value_name = "NAME=DIR[:ro]")]
    dir: Vec<OsString>,

    /// Resolve fuchsia-pkg://HOST/PACKAGE to the folder DIR/PACKAGE
    #[arg(long, value_name = "DIR")]
    packages: Vec<PathBuf>,

    #[command(flatten)]
    includes: Includes,
}

#[derive(clap::Args)]
pub struct Includes {
    /// Also look for included manifests in DIR
    #[arg(short = 'I', long, value_name = "DIR")]
    include_path: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    match arguments {
        Arguments::Run { tree, state } => {
            let (root_url, packages, directories) =
                (tree.root_url()?, tree.packages()?, tree.directories()?);
            let environment = environment();
            Ok(manager::run(manager::Options {
                root_url,
                packages,
                directories,
                state,
                environment,
            })?
            .into())
        }
        Arguments::Check(tree) => check(&tree.survey()?),
        Arguments::Graph(tree) => {
            let (survey, mut dot) = (tree.survey()?, Vec::new());
            survey.write_dot(&mut dot)?;
            print(dot)?;
            report(&survey);
            Ok(ExitCode::SUCCESS)
        }
        Arguments::Compile { manifest, output, includes } => compile(&manifest, output, &includes),
    }
}

fn check(survey: &Survey) -> Outcome {
    report(survey);
    let size = format!(
        "{}, {}",
        count(survey.instances.len(), "component"),
        count(survey.routes.len(), "route")
    );
    match survey.count_errors() {
        0 => print(format!("ok: {size}\n"))?,
        errors => return Err(format!("{} in {size}", count(errors, "error")).into()),
    }
    Ok(ExitCode::SUCCESS)
}

fn report(survey: &Survey) {
    survey.findings.iter().for_each(|finding| show(&format!("{finding}\n")));
}

fn compile(source: &Path, output: Option<PathBuf>, includes: &Includes) -> Outcome {
    let component = manifest::load(source, &includes.include_path)?;
    let stored = manifest::store(&component).map_err(|error| {
        format!("{}: it does not fit a ComponentDecl: {error}", source.display())
    })?;
    if let Some(output) = output {
        if output.extension() == Some("cml".as_ref()) {
            return Err(format!("{} names a source; use the ending .cm", output.display()).into());
        }
        fs::write(&output, stored).map_err(|error| advice::cannot_write(&output, &error))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn environment() -> Vec<(OsString, OsString)> {
    let inherited = INHERITED.iter().filter_map(|name| Some((name.into(), env::var_os(name)?)));
    // Output goes to a pipe, and a program may be killed without warning.
    inherited.chain([("ZIRCONIA_LINE_BUFFERED".into(), "1".into())]).collect()
}

impl Tree {
    /// The root may also be given as a URL.
    fn root_url(&self) -> Result<String, Box<dyn Error>> {
        let is_url =
            |text: &&str| text.starts_with("file://") || text.starts_with("fuchsia-pkg://");
        match self.root.to_str().filter(is_url) {
            Some(url) => Ok(url.to_owned()),
            None => Ok(packages::url_of(&self.root)?),
        }
    }

    fn packages(&self) -> Result<Packages, String> {
        let (packages, includes) = (self.packages.clone(), self.includes.include_path.clone());
        packages.iter().try_for_each(|folder| require_folder("--packages", folder))?;
        includes.iter().try_for_each(|folder| require_folder("--include-path", folder))?;
        Ok(Packages::new(SearchPaths { packages, includes }))
    }

    fn directories(&self) -> Result<Vec<HostDirectory>, String> {
        let directories: Vec<_> =
            self.dir.iter().map(|it| directory(it)).collect::<Result<_, _>>()?;
        let mut names = HashSet::new();
        match directories.iter().find(|directory| !names.insert(&directory.name)) {
            Some(again) => Err(format!("--dir: `{}` is given twice", again.name)),
            None => Ok(directories),
        }
    }

    /// With no `--dir` at all, the root is taken to get whichever directories it asks for.
    fn survey(&self) -> Result<Survey, Box<dyn Error>> {
        let rights = self.directories()?.into_iter().map(|it| (it.name.clone(), it.rights()));
        let router = Router { directories: (!self.dir.is_empty()).then(|| rights.collect()) };
        let mut survey = Survey::of(self.root_url()?, &mut self.packages()?)?;
        survey.trace_routes(&router);
        Ok(survey)
    }
}

fn directory(argument: &OsStr) -> Result<HostDirectory, String> {
    let bytes = argument.as_bytes();
    let Some(equals) = bytes.iter().position(|byte| *byte == b'=') else {
        return Err(format!("--dir: expected NAME=DIR, but found `{}`", argument.display()));
    };
    let (name, folder) = (String::from_utf8_lossy(&bytes[..equals]), &bytes[equals + 1..]);
    names::capability(&name).map_err(|cause| format!("--dir: {cause}"))?;
    let read_only = folder.strip_suffix(b":ro");
    let path = PathBuf::from(OsStr::from_bytes(read_only.unwrap_or(folder)));
    require_folder("--dir", &path)?;
    Ok(HostDirectory { name: name.into(), path, is_read_only: read_only.is_some() })
}

fn require_folder(option: &str, path: &Path) -> Result<(), String> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Ok(()),
        Ok(_) => Err(format!("{option}: {} is not a folder", path.display())),
        Err(error) => Err(format!("{option}: {}: {}", path.display(), advice::on_opening(&error))),
    }
}
