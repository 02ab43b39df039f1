//! One line of JSON Lines.

use serde_json::Value;

/// How many of the fields that are there an error lists.
const LISTED_FIELDS: usize = 20;

pub(crate) struct Record {
    pub(crate) id: Option<String>,
    pub(crate) text: String,
}

/// The record in `line`, or what is wrong with it.
pub(crate) fn parse(line: &[u8], field: &str) -> Result<Record, String> {
    let mut record: Value = serde_json::from_slice(line).map_err(|error| {
        if str::from_utf8(line).is_err() {
            return "the line is not UTF-8, and no other encoding was named".to_owned();
        }
        if error.to_string().starts_with("recursion limit") {
            return "the JSON is nested deeper than the limit of 127 levels".to_owned();
        }
        format!(
            "the line is not valid JSON: {}",
            error.to_string().replace("line 1 column", "column")
        )
    })?;
    let id = match record.get("id") {
        Some(Value::String(id)) if !id.is_empty() => Some(id.clone()),
        Some(Value::Number(id)) => Some(id.to_string()),
        _ => None,
    };
    match find(&mut record, field)? {
        Value::String(text) => Ok(Record { id, text: std::mem::take(text) }),
        other => Err(format!("the field `{field}` is {}, not a string", describe(other))),
    }
}

/// The value at a path of keys joined by dots. A key may hold dots itself.
fn find<'a>(value: &'a mut Value, path: &str) -> Result<&'a mut Value, String> {
    let Value::Object(fields) = value else {
        return Err(format!(
            "expected an object with the field `{path}`, found {}",
            describe(value)
        ));
    };
    match path.split_once('.') {
        _ if fields.contains_key(path) => Ok(&mut fields[path]),
        Some((key, rest)) if fields.contains_key(key) => find(&mut fields[key], rest),
        _ => {
            let names: Vec<&str> = fields.keys().take(LISTED_FIELDS).map(String::as_str).collect();
            Err(format!("there is no field `{path}` among [{}]", names.join(", ")))
        }
    }
}

fn describe(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) => "a string",
        Value::Array(_) => "an array",
        Value::Object(_) => "an object",
    }
}
