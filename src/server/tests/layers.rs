//! Reads the imports, and holds them to `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// From the top down. Each may use only those after it.
const LAYERS: [&str; 11] = [
    "server::ops",
    "server::web",
    "app",
    "screens",
    "ui",
    "browser",
    "api",
    "server::care",
    "server::auth",
    "server::records",
    "server::platform",
];

type Module = Vec<String>;
type Graph = BTreeMap<Module, BTreeSet<Module>>;

fn split(path: &str) -> Module {
    path.split("::").map(str::trim).filter(|part| !["", "self"].contains(part)).map(Into::into).collect()
}

/// Each module's code, without its comments and tests.
fn sources(folder: &Path, module: Module, all: &mut BTreeMap<Module, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let inner = if ["mod", "lib"].contains(&name) {
            module.clone()
        } else {
            [&module[..], &[name.into()]].concat()
        };
        if ["tests", "bin", "main"].contains(&name) {
            continue;
        }
        if path.is_dir() {
            sources(&path, inner, all);
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            all.insert(
                inner,
                code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
            );
        }
    }
}

/// `a::{b, c::{d, e}}` is three paths.
fn expand(tree: &str) -> Vec<Module> {
    let Some((head, rest)) = tree.split_once('{') else {
        return vec![split(tree.split(" as ").next().unwrap())];
    };
    let mut depth = 0;
    let branches = rest.rsplit_once('}').unwrap().0.split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == ',' && depth == 0
    });
    let paths = branches.filter(|branch| !branch.trim().is_empty()).flat_map(expand);
    paths.map(|path| [split(head), path].concat()).collect()
}

/// What a module names: its re-exports, and everything else. All from the crate's root.
fn names(module: &Module, code: &str) -> (Vec<Module>, Vec<Module>) {
    let (mut exported, mut imported, mut body) = (Vec::new(), Vec::new(), String::new());
    for statement in code.split_inclusive(';') {
        let visibility = |at: usize| statement[..at].rsplit('\n').next().unwrap().trim();
        let mut starts = statement.match_indices("use ").map(|(at, _)| at);
        match starts.find(|at| ["", "pub", "pub(crate)", "pub(super)"].contains(&visibility(*at))) {
            Some(at) => {
                let list = if visibility(at).is_empty() { &mut imported } else { &mut exported };
                list.extend(expand(statement[at + 4..].trim_end_matches(';')));
                body += &statement[..at];
            }
            None => body += statement,
        }
    }
    let absolute = |path: &Module| {
        let ups = path.iter().take_while(|part| *part == "super").count();
        if path[0] == "crate" {
            path[1..].to_vec()
        } else {
            [&module[..module.len() - ups], &path[ups..]].concat()
        }
    };
    let imported: Vec<Module> = imported.iter().map(absolute).collect();
    let inline =
        body.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).filter(|word| word.contains("::"));
    let inline = inline.map(split).filter(|path| !path.is_empty()).map(|path| {
        match imported.iter().find(|import| import.last() == path.first()) {
            Some(import) => [&import[..], &path[1..]].concat(),
            None => absolute(&path),
        }
    });
    (exported.iter().map(absolute).collect(), inline.chain(imported.clone()).collect())
}

/// From each file to the files that define what it uses. A re-export hides nothing.
fn graph() -> Graph {
    let mut files = BTreeMap::new();
    sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut files);
    let named: BTreeMap<_, _> =
        files.iter().map(|(module, code)| (module.clone(), names(module, code))).collect();
    let defining_file = |path: &Module| {
        let mut path = path.clone();
        loop {
            let length = (0..=path.len()).rfind(|length| named.contains_key(&path[..*length])).unwrap();
            let exports = &named[&path[..length]].0;
            match exports.iter().find(|export| export.last() == path.get(length) && **export != path) {
                Some(export) => path.clone_from(export),
                None => return (length < path.len()).then(|| path[..length].to_vec()),
            }
        }
    };
    let edges = |(module, (_, used)): (&Module, &(_, Vec<Module>))| {
        (module.clone(), used.iter().filter_map(defining_file).filter(|to| to != module).collect())
    };
    named.iter().map(edges).collect()
}

/// The modules that are in a circle, or lead into one.
fn tangled(mut graph: Graph) -> Vec<String> {
    while let Some(leaf) = graph.iter().find(|(_, uses)| !uses.iter().any(|to| graph.contains_key(to))) {
        graph.remove(&leaf.0.clone());
    }
    graph.keys().map(|module| module.join("::")).collect()
}

fn layer(module: &Module) -> Option<usize> {
    // Payloads and the error type are plain data, for any layer.
    let is_data = module.starts_with(&split("api::payloads")) || *module == split("api::error");
    if is_data {
        Some(LAYERS.len())
    } else {
        LAYERS.iter().position(|layer| module.starts_with(&split(layer)))
    }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let graph = graph();
    assert!(graph[&split("server::care::cases::edit")].contains(&split("server::records::write")));
    for (from, uses) in graph.iter().filter(|(from, _)| from.len() > 1) {
        for to in uses {
            assert!(layer(from).is_some() && layer(from) <= layer(to), "{from:?} uses {to:?}");
        }
    }
}

#[test]
fn no_files_or_folders_of_the_server_are_in_a_circle() {
    let files = graph();
    for depth in 2..=6 {
        let mut graph = Graph::new();
        for (from, uses) in files.iter().filter(|(from, _)| from.starts_with(&split("server"))) {
            let folder = |module: &Module| module[..depth.min(module.len())].to_vec();
            graph
                .entry(folder(from))
                .or_default()
                .extend(uses.iter().map(folder).filter(|to| *to != folder(from)));
        }
        assert_eq!(tangled(graph), Vec::<String>::new(), "at depth {depth}");
    }
}

#[test]
fn a_circle_is_found() {
    let graph = [("a", "b"), ("b", "a"), ("c", "d")].map(|(from, to)| (split(from), [split(to)].into()));
    assert_eq!(tangled(graph.into()), ["a", "b"]);
}

#[test]
fn the_domain_depends_on_no_framework() {
    let manifest = include_str!("../../../crates/domain/Cargo.toml");
    assert!(!["leptos", "axum", "tokio", "sqlx", "web-sys"].iter().any(|name| manifest.contains(name)));
}
