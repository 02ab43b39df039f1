//! Prints the levels of a Grossi–Vitter index, and traces one lookup.
//!
//! `cargo run -p tersa-csa --example levels -- [TEXT] [EPSILON]`

use tersa_csa::{Csa, GrossiVitter, Options, Position, Row};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let text = arguments.next().unwrap_or("abracadabra_cadabra".to_owned());
    let epsilon = arguments.next().map_or(Ok(0.5), |epsilon| epsilon.parse())?;
    let index = GrossiVitter::new(text.as_str(), &Options::new().epsilon(epsilon))?;
    let positions: Vec<u64> = index.locate(b"").map(|position| position.0).collect();

    let levels = index.levels();
    for (number, level) in levels.iter().enumerate() {
        println!("Level {}: the suffixes at multiples of {}", level.depth(), level.stride());
        let rows: Vec<u64> =
            positions.iter().copied().filter(|at| at % level.stride() == 0).collect();
        for (row, &start) in rows.iter().enumerate() {
            let following = rows.iter().position(|&at| at == start + level.stride());
            let successor = following.or(rows.iter().position(|&at| at == 0)).unwrap_or(0);
            let stored = match levels.get(number + 1) {
                None => format!("position {start}"),
                Some(next) if start % next.stride() == 0 => "kept".to_owned(),
                Some(_) => format!("successor {successor}"),
            };
            let suffix = index.extract(Position(start)..Position(index.len() - 1));
            println!("  row {row:<3} {stored:<14} {}#", suffix.unwrap_or_default().escape_ascii());
        }
    }

    // The suffix at position 1 is as far from a kept one as any.
    let row = index.row(Position(1)).unwrap_or(Row(0));
    println!("The lookup of row {}", row.0);
    for (depth, Row(stop)) in index.trace(row).unwrap_or_default() {
        println!("  level {depth}, row {stop}");
    }
    let Position(position) = index.position(row).unwrap_or_default();
    println!("  With each step undone, that is position {position}.");
    Ok(())
}
