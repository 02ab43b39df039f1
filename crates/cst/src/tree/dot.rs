//! A picture of a small suffix tree, for Graphviz.

use tersa_csa::{Csa, Symbol};

use super::{Node, SuffixTree};

impl<C: Csa> SuffixTree<C> {
    /// The tree in the DOT language. A leaf shows the position of its suffix, `#` is a separator, and
    /// suffix links between inner nodes are dashed. It extracts every edge, so keep the text short.
    pub fn to_dot(&self) -> String {
        let mut lines = vec![
            "digraph {".to_owned(),
            "  ordering=out; node [shape=circle, label=\"\", width=0.2]; edge [arrowhead=none]"
                .to_owned(),
        ];
        for node @ Node(name) in self.preorder(self.root()) {
            let Some(Node(parent)) = self.parent(node) else { continue };
            let mut label: String = self.edge_label(node).into_iter().map(spelled).collect();
            if self.is_leaf(node) {
                label.push('#');
                lines.push(format!(
                    "  {name} [shape=box, height=0.3, label={}]",
                    self.start(node).0
                ));
            } else if let Some(Node(link @ 1..)) = self.suffix_link(node) {
                lines.push(format!(
                    "  {name} -> {link} [style=dashed, color=gray, arrowhead=vee, constraint=false]"
                ));
            }
            lines.push(format!("  {parent} -> {name} [label=\" {label}\"]"));
        }
        lines.join("\n") + "\n}\n"
    }
}

/// A symbol as it stands in a quoted label. Wide symbols are numbers.
fn spelled<S: Symbol>(symbol: S) -> String {
    match symbol.into() {
        number if size_of::<S>() > 1 => format!("{number} "),
        0x22 => "\\\"".to_owned(),
        0x26 => "&amp;".to_owned(),
        // A space would not show, and `#` and `\` would be mistaken.
        byte @ (..=0x20 | 0x23 | 0x5c | 0x7f..) => format!("\\\\x{byte:02x}"),
        byte => char::from(byte as u8).to_string(),
    }
}
