//! `TACHYLITE_DUMP=DIR`: writes out the GLSL of each link, and the SPIR-V of each variant.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{fs, process};

use tachylite_glsl::Stage;

use super::compile::Source;
use super::environment::path_variable;
use super::executable::next_serial;

static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(|| path_variable("TACHYLITE_DUMP"));

/// The usual file name extensions, indexed by stage.
const EXTENSIONS: [&str; Stage::COUNT] = ["vert", "tesc", "tese", "geom", "frag", "comp"];

pub(super) fn sources(label: &str, sources: &[Source]) {
    if FOLDER.is_some() {
        for (index, source) in sources.iter().enumerate() {
            write(&format!("{label}.{index}.{}", EXTENSIONS[source.stage as usize]), &source.strings.concat());
        }
    }
}

pub(super) fn spirv(label: &str, stage: Stage, words: &[u32]) {
    if FOLDER.is_some() {
        write(&format!("{label}.{}.{}.spv", next_serial(), EXTENSIONS[stage as usize]), bytemuck::cast_slice(words));
    }
}

fn write(name: &str, bytes: &[u8]) {
    let Some(folder) = FOLDER.as_ref() else { return };
    let path = folder.join(format!("{}-{name}", process::id()));
    if let Err(error) = fs::create_dir_all(folder).and_then(|()| fs::write(&path, bytes)) {
        log::warn!("TACHYLITE_DUMP: cannot write {}: {error}", path.display());
    }
}
