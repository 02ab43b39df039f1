//! Document listing on the segment of a stored index. A subject is `documents:` and a plan.

use anyhow::{Context, Result};
use tersa::csa::{AnyCsa, Csa};
use tersa::docret::{DocumentIndex, Plan};
use tersa::store::internal::Folder;
use tersa_benches::{Setting, digest, serve, timed_digest};

pub(crate) fn drive(setting: &Setting) -> Result<()> {
    let index: DocumentIndex<AnyCsa> =
        Folder::open(&setting.text)?.segments().first().context("no segment")?.load()?;
    let plan = |rows| match setting.subject.as_str() {
        "documents:list" => Plan::List,
        "documents:locate" => Plan::Locate,
        _ => index.plan(rows),
    };
    serve(|request| {
        Ok(timed_digest(&request.patterns(), |pattern| {
            digest(
                index
                    .planned(&[index.csa().search(pattern)], plan)
                    .into_iter()
                    .map(|document| document.0),
            )
        }))
    })
}
