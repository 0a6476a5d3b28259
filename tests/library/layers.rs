//! The layers of the source import only earlier ones, so there is no circle.

use std::fs;
use std::path::Path;

fn source_of(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| source_of(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]").next().unwrap();
    // A re-export only gives users a path, and comments link anywhere.
    code.lines().filter(|line| !line.trim_start().starts_with("//") && !line.starts_with("pub use")).collect()
}

#[test]
fn no_layer_imports_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let list = fs::read_to_string(root.join("lib.rs")).unwrap();
    let declared = list.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod "));
    let layers: Vec<&str> = declared.filter_map(|rest| rest.strip_suffix(';')).collect();
    assert!(layers.len() > 20);
    for (position, layer) in layers.iter().enumerate() {
        let folder = root.join(layer);
        let source = source_of(&if folder.is_dir() { folder } else { folder.with_extension("rs") });
        for path in source.split("crate::").skip(1) {
            let name = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(layers[..=position].contains(&name), "{layer} imports {name}");
        }
    }
}
