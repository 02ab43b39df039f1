//! LCP arrays that others have computed, for two Pizza&Chili texts (Ferragina and Navarro).

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;

use flate2::read::GzDecoder;
use tersa_sa_construct::{Algorithm, Sorter};

#[test]
#[ignore = "needs TERSA_REFERENCE_DIR"]
fn reference_lcp_arrays() {
    let folder = PathBuf::from(std::env::var_os("TERSA_REFERENCE_DIR").unwrap()).join("pizzachili");
    for name in ["dblp", "dna"] {
        let text = fs::read(folder.join(format!("{name}.txt"))).unwrap();
        let lines = GzDecoder::new(File::open(folder.join(format!("{name}.lcp.gz"))).unwrap());
        let expected: Vec<u64> =
            BufReader::new(lines).lines().map(|line| line.unwrap().parse().unwrap()).collect();
        for algorithm in [Algorithm::Auto, Algorithm::Dc3] {
            let suffixes = Sorter::new(algorithm).unwrap().sort(&text);
            assert!(suffixes.lcp().to_vec() == expected, "{name}");
            assert!(suffixes.kasai_lcp().to_vec() == expected, "{name}");
        }
    }
}
