//! How fast passages are found.
//!
//! `cargo bench --bench check` compares texts made to be hard. With `-- CORPUS`, any input that `add`
//! reads, it also indexes that corpus and checks essays made from documents held out of it.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use nearkin::internal::input::{Input, ReadOptions};
use nearkin::internal::monitor::Monitor;
use nearkin::{CheckOptions, Document, Index, IndexWriter, Result, Settings, compare};

const ESSAYS: usize = 200;
const ESSAY_WORDS: usize = 1500;
const PASSAGE_WORDS: usize = 60;
const MEGABYTE: usize = 1_000_000;

fn main() -> Result<()> {
    hard_pairs()?;
    let corpus = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    corpus.map_or(Ok(()), |corpus| essays(corpus.into()))
}

/// A megabyte of words, drawn from `vocabulary` of them by Zipf's law.
fn made_up(seed: u64, vocabulary: u32) -> String {
    let (mut random, mut text) = (fastrand::Rng::with_seed(seed), String::new());
    while text.len() < MEGABYTE {
        let rank = f64::from(vocabulary + 1).powf(random.f64()) as u64;
        let mut letters = fastrand::Rng::with_seed(rank);
        text.extend((0..2 + rank.ilog2() / 2).map(|_| letters.lowercase()).chain([' ']));
    }
    text
}

fn hard_pairs() -> Result<()> {
    let (text, sentence) =
        (made_up(1, 50_000), "The quick brown fox jumps over the lazy dog near the bank. ");
    let edited =
        text.split(' ').enumerate().map(|(number, word)| if number % 7 == 0 { "other" } else { word });
    let numbered = |from: usize| (from..from + 50_000).map(|number| format!("{sentence}{number} ")).collect();
    let pairs: [(&str, String, String); 7] = [
        ("1 MB, unrelated", text.clone(), made_up(2, 50_000)),
        ("1 MB, the same", text.clone(), text.clone()),
        ("1 MB, every 7th word changed", edited.collect::<Vec<_>>().join(" "), text.clone()),
        ("1 MB of 10 distinct words", made_up(1, 10), made_up(2, 10)),
        ("a sentence 50,000 times", sentence.repeat(50_000), sentence.repeat(50_000)),
        ("the same, against 3 times", sentence.repeat(50_000), sentence.repeat(3)),
        ("the same, with other numbers between", numbered(0), numbered(50_000)),
    ];
    for (name, ours, theirs) in pairs {
        let began = Instant::now();
        let found =
            compare(&Document::new("a", ours), &Document::new("b", theirs), &CheckOptions::default())?;
        let (seconds, passages) = (began.elapsed().as_secs_f64(), found.passages.len());
        println!("{name}: {seconds:.2} s, {passages} passages, copied {:.2}", found.copied);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory: {}", peak.trim());
    }
    Ok(())
}

fn words(document: &Document) -> Vec<&str> {
    document.text.split_whitespace().collect()
}

fn essays(corpus: PathBuf) -> Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let mut library = Input::paths(&[corpus], ReadOptions::default())?.collect(&Monitor::default())?;
    random.shuffle(&mut library);
    let is_long = |document: &Document| document.text.split_whitespace().nth(ESSAY_WORDS).is_some();
    let hosts: Vec<_> = library.extract_if(.., |document| is_long(document)).take(ESSAYS).collect();
    let plant = |(host, source): (&Document, &Document)| {
        let (mut essay, start) =
            (words(host)[..ESSAY_WORDS].to_vec(), random.usize(..ESSAY_WORDS - PASSAGE_WORDS));
        essay[start..][..PASSAGE_WORDS].copy_from_slice(&words(source)[start..][..PASSAGE_WORDS]);
        (Document::new(&host.id, essay.join(" ")), source.id.clone())
    };
    let essays: Vec<_> =
        hosts.iter().zip(library.iter().filter(|document| is_long(document))).map(plant).collect();
    assert!(!essays.is_empty(), "the corpus needs over {ESSAYS} documents of {ESSAY_WORDS} words");

    let (folder, documents) = (tempfile::tempdir()?, library.len());
    let mut writer = IndexWriter::open_or_create(folder.path(), &Settings::default())?;
    writer.add(library)?;
    writer.commit()?;
    let index = Index::open(folder.path())?;
    let (mut times, mut traced) = (Vec::new(), 0);
    for (essay, source) in &essays {
        let began = Instant::now();
        let check = index.check(essay, &CheckOptions::default())?;
        times.push(began.elapsed());
        traced += usize::from(check.sources.iter().any(|found| found.id == *source));
    }
    times.sort_unstable();
    let [median, tail, worst]: [Duration; 3] =
        [50, 95, 100].map(|percent| times[(times.len() - 1) * percent / 100]);
    println!(
        "{} essays of {ESSAY_WORDS} words against {documents} documents, {traced} traced to their source",
        essays.len()
    );
    println!("one thread: median {median:.1?}, 95th percentile {tail:.1?}, worst {worst:.1?}");
    Ok(())
}
