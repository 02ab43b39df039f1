//! The public names and signatures of a crate, from rustdoc's JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;

/// What a crate offers, but for its hidden items.
#[derive(Debug, Default)]
pub(super) struct Surface {
    /// The path of every item and re-export in its public modules.
    pub(super) paths: BTreeSet<String>,
    /// The parameter and return types of each function, under its name or `Type::name`.
    pub(super) signatures: BTreeMap<String, Value>,
}

impl Surface {
    pub(super) fn read(json: &Path) -> Result<Self> {
        let crate_docs: Value = serde_json::from_slice(&fs::read(json)?)?;
        let index = &crate_docs["index"];

        let mut surface = Self::default();
        let mut modules = vec![("crate".to_owned(), item(index, &crate_docs["root"]))];
        while let Some((prefix, module)) = modules.pop() {
            let members = module["inner"]["module"]["items"].as_array();
            for id in members.context("rustdoc's JSON has an unknown form")? {
                let member = item(index, id);
                let re_export = &member["inner"]["use"];
                let name = member["name"].as_str().or(re_export["name"].as_str());
                let Some(name) = name.filter(|_| is_offered(member)) else { continue };
                let path = format!("{prefix}::{name}");

                // The target of a re-export from another crate is not in this index, and so is null.
                let target =
                    if re_export.is_null() { member } else { item(index, &re_export["id"]) };
                if target["inner"].get("module").is_some() {
                    modules.push((path.clone(), target));
                }
                surface.add_function(name.to_owned(), target);
                for method in methods(index, target) {
                    let method_name = method["name"].as_str().unwrap_or_default();
                    surface.add_function(format!("{name}::{method_name}"), method);
                }
                surface.paths.insert(path);
            }
        }
        Ok(surface)
    }

    /// Records the signature of `item`, if it is a function.
    fn add_function(&mut self, name: String, item: &Value) {
        let signature = &item["inner"]["function"]["sig"];
        let Some(parameters) = signature["inputs"].as_array() else { return };
        // A parameter is a pair of its name and its type.
        let mut types: Vec<Value> = parameters.iter().map(|pair| pair[1].clone()).collect();
        types.push(signature["output"].clone());
        let mut types = Value::from(types);
        forget_places(&mut types);
        self.signatures.insert(name, types);
    }
}

fn item<'a>(index: &'a Value, id: &Value) -> &'a Value {
    &index[id.to_string()]
}

fn items<'a>(index: &'a Value, ids: &'a Value) -> impl Iterator<Item = &'a Value> {
    ids.as_array().into_iter().flatten().map(|id| item(index, id))
}

fn is_offered(item: &Value) -> bool {
    item["visibility"] == "public" && !is_hidden(item)
}

fn is_hidden(item: &Value) -> bool {
    item["attrs"].to_string().contains("doc(hidden)")
}

/// The members of a trait, or the inherent members of a struct or an enum.
fn methods<'a>(index: &'a Value, owner: &'a Value) -> Vec<&'a Value> {
    let owner = &owner["inner"];
    let mut methods: Vec<&Value> = items(index, &owner["trait"]["items"]).collect();
    methods.retain(|method| !is_hidden(method));
    for kind in ["struct", "enum"] {
        for block in items(index, &owner[kind]["impls"]) {
            // The members of a trait's `impl` have no visibility of their own, and so are left out.
            methods.extend(
                items(index, &block["inner"]["impl"]["items"]).filter(|one| is_offered(one)),
            );
        }
    }
    methods
}

/// Leaves only the last name of each type, since its id and its module change when code moves.
fn forget_places(value: &mut Value) {
    match value {
        Value::Array(values) => values.iter_mut().for_each(forget_places),
        Value::Object(fields) => {
            fields.remove("id");
            if let Some(Value::String(path)) = fields.get_mut("path") {
                *path = path.rsplit("::").next().unwrap_or_default().to_owned();
            }
            fields.values_mut().for_each(forget_places);
        }
        _ => {}
    }
}
