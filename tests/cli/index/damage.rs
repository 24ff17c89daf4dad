use std::fs;

use super::{answers, copy_folder, files, indexed};

/// Whatever happens to one file, a command answers as before or fails: it never finds less.
#[test]
fn damage_is_an_error_and_never_a_wrong_answer() {
    let sandbox = indexed(900, 200);
    sandbox.index("remove --index idx 7").ok();
    let expected = answers(&sandbox, "idx");
    type Harm = fn(Vec<u8>) -> Option<Vec<u8>>;
    let flip: Harm = |mut bytes| {
        let middle = bytes.len() / 2;
        bytes[middle] ^= 0x10;
        Some(bytes)
    };
    let harms =
        [("flipped", flip), ("cut", |bytes| Some(bytes[..bytes.len() / 2].to_vec())), ("deleted", |_| None)];
    let mut noticed = 0;
    for file in files(sandbox.path("idx")).iter().filter(|file| file.metadata().unwrap().len() > 0) {
        for (name, harm) in harms {
            copy_folder(sandbox.path("idx"), sandbox.path("hurt"));
            let copy = sandbox.path("hurt").join(file.strip_prefix(sandbox.path("idx")).unwrap());
            harm(fs::read(file).unwrap())
                .map_or_else(|| fs::remove_file(&copy), |bytes| fs::write(&copy, bytes))
                .unwrap();
            let verified = sandbox.index("verify --index hurt");
            let asked = sandbox.query("similar --index hurt docs.jsonl --json");
            if verified.status != Some(0) {
                noticed += 1;
                assert!(
                    verified.status == Some(2) && verified.stderr.starts_with("error: hurt: "),
                    "{file:?} {name}: {verified:?}"
                );
            }
            let is_refused = asked.status == Some(2) && verified.status == Some(2);
            assert!(
                is_refused || (asked.status == Some(0) && asked.lines() == expected),
                "{file:?} {name}: {}",
                asked.stderr
            );
            fs::remove_dir_all(sandbox.path("hurt")).unwrap();
        }
    }
    assert!(noticed >= 12, "only {noticed} harms were noticed");
}
