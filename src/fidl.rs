//! `zirconia fidl`: checks FIDL files, and writes bindings for them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use fidl_compiler::{ApiLevels, Source, compile, cpp, ir};

use crate::{Outcome, advice, console};

const EXAMPLES: &str = "\
Examples:
  zirconia fidl echo.fidl
  zirconia fidl --cpp generated --available fuchsia:27 echo.fidl types.fidl";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Write C++ headers to OUT/fidl/LIBRARY/cpp/; without this, only check the files
    #[arg(long, value_name = "OUT")]
    cpp: Option<PathBuf>,

    /// The API levels of a platform, such as fuchsia:27 or fuchsia:27,HEAD [default: HEAD]
    #[arg(long, value_name = "PLATFORM:LEVELS")]
    available: Vec<String>,

    /// The files of one or more libraries, and of those that they use unless these are bundled
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let mut levels = ApiLevels::default();
    arguments.available.iter().try_for_each(|choice| levels.select(choice))?;
    let sources =
        distinct(&arguments.files).into_iter().map(Source::read).collect::<Result<_, _>>();
    match (sources.and_then(|sources| compile(sources, &levels)), arguments.cpp) {
        (Ok(program), Some(out)) => write_headers(&program, &out)?,
        (Ok(_), None) => {}
        (Err(error), _) => {
            console::show(&format!("{error}\n"));
            return Ok(ExitCode::FAILURE);
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// `files`, without those that were named before.
pub fn distinct(files: &[PathBuf]) -> Vec<&Path> {
    let mut seen = std::collections::HashSet::new();
    let is_new = |file: &&PathBuf| seen.insert(file.canonicalize().unwrap_or(file.to_path_buf()));
    files.iter().filter(is_new).map(PathBuf::as_path).collect()
}

fn write_headers(program: &ir::Program, out: &Path) -> Result<(), String> {
    let libraries = program.libraries.iter().filter(|library| library.is_given);
    for (name, text) in libraries.flat_map(|library| cpp::generate(program, library)) {
        let path = out.join(name);
        // A header that is unchanged keeps its time, so that nothing is rebuilt for it.
        if fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            continue;
        }
        let folder = path.parent().unwrap_or(out);
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| advice::cannot_write(&path, &error))?;
    }
    Ok(())
}
