//! The shape of the source: its layers, its imports and its names.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::*;

/// The names that lead from the crate's root to a module or an item.
type ItemPath = Vec<String>;

/// Each module's code, without its comments and its tests.
fn modules() -> BTreeMap<ItemPath, String> {
    let module = |file: std::path::PathBuf| {
        let within = file.strip_prefix(project("src")).unwrap().with_extension("");
        let names = within.iter().map(|name| name.to_str().unwrap().to_owned());
        let text = read(&file);
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (names.filter(|name| name != "mod").collect::<ItemPath>(), code.join("\n"))
    };
    let is_product = |name: &String| !["lib", "main", "manual", "tests"].contains(&name.as_str());
    let all = files(&project("src"), "rs").into_iter().map(module);
    all.filter(|(path, _)| path.iter().all(is_product)).collect()
}

/// Every path that follows `prefix` in `code`, with braces opened out.
fn paths_after(prefix: &str, code: &str) -> Vec<ItemPath> {
    let mut paths = Vec::new();
    for after in code.split(prefix).skip(1) {
        let head =
            after.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c))).next().unwrap();
        let stem = || head.split("::").filter(|name| !name.is_empty()).map(String::from);
        match after[head.len()..].strip_prefix('{') {
            None => paths.push(stem().collect()),
            Some(list) => {
                let items = list.split('}').next().unwrap().split(',');
                let names = items.filter_map(|item| item.split_whitespace().next());
                paths.extend(
                    names.map(|name| stem().chain(name.split("::").map(String::from)).collect()),
                );
            }
        }
    }
    paths
}

/// What `module` imports from the crate, by full paths.
fn imports(module: &ItemPath, code: &str) -> Vec<ItemPath> {
    let parent = &module[..module.len() - 1];
    let nearby = paths_after("super::", code).into_iter().map(|path| [parent, &path].concat());
    paths_after("crate::", code).into_iter().chain(nearby).collect()
}

#[test]
fn a_folder_imports_only_from_those_above_it() {
    let page = read("docs/architecture.md");
    let layers: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let depth = |name: &str| {
        layers
            .iter()
            .position(|layer| *layer == name)
            .unwrap_or_else(|| panic!("`{name}` is not a layer"))
    };
    let mut upward = Vec::new();
    for (module, code) in modules() {
        let used =
            imports(&module, &code).into_iter().filter(|used| depth(&used[0]) > depth(&module[0]));
        upward.extend(used.map(|used| format!("{} uses {}", module.join("::"), used.join("::"))));
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

/// For each file or folder, the siblings that it imports from, directly or through their parent.
fn sibling_imports(modules: &BTreeMap<ItemPath, String>) -> BTreeMap<ItemPath, BTreeSet<ItemPath>> {
    let mut graph = BTreeMap::<_, BTreeSet<_>>::new();
    for (module, code) in modules {
        for used in imports(module, code) {
            let shared = module.iter().zip(&used).take_while(|(own, other)| own == other).count();
            let (Some(name), true) = (used.get(shared), (1..module.len()).contains(&shared)) else {
                continue;
            };
            let parent = &module[..shared];
            let gives_name = |child: &str| {
                let exported = paths_after(&format!("use {child}::"), &modules[parent]);
                child == name || exported.iter().any(|path| path.last() == Some(name))
            };
            let children = modules
                .keys()
                .filter(|child| child.len() == shared + 1 && child.starts_with(parent));
            let others = children
                .filter(|child| child[shared] != module[shared] && gives_name(&child[shared]));
            graph.entry(module[..=shared].to_vec()).or_default().extend(others.cloned());
        }
    }
    graph
}

#[test]
fn no_sibling_files_import_each_other_in_a_circle() {
    let mut graph = sibling_imports(&modules());
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > 100);
    // Whatever imports nothing that is left, or is imported by nothing, lies on no circle.
    loop {
        let before = graph.clone();
        graph.retain(|file, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|used| used.contains(file))
        });
        if graph == before {
            break;
        }
    }
    let edges = graph.iter().flat_map(|(file, used)| {
        used.iter().map(move |other| format!("{} uses {}", file.join("::"), other.join("::")))
    });
    assert!(graph.is_empty(), "{:#?}", edges.collect::<Vec<_>>());
}

#[test]
fn each_type_name_has_one_meaning() {
    let mut homes = BTreeMap::<String, Vec<String>>::new();
    for (module, code) in modules() {
        for line in code.lines().filter(|line| !line.starts_with(' ')) {
            let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub"));
            if let (Some("struct" | "enum" | "trait" | "type"), Some(rest)) =
                (words.next(), words.next())
            {
                let name = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap();
                homes.entry(name.into()).or_default().push(module.join("::"));
            }
        }
    }
    assert!(homes.len() > 200);
    homes.retain(|_, places| places.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}
