//! Corrects a sentence with the words of a corpus.
//!
//!     cargo run --example autocorrect -- samples/words.txt "my deah friend"

use std::process::ExitCode;

use notegrade::edit::Vocabulary;

const MAX_EDITS: usize = 2;
const MAX_SHOWN: usize = 5;

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric() && c != '\'')
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [corpus, sentence] = arguments.as_slice() else {
        eprintln!("usage: autocorrect CORPUS_FILE \"SENTENCE\"");
        return ExitCode::from(2);
    };
    let text = match std::fs::read_to_string(corpus) {
        Ok(text) => text,
        Err(error) => {
            eprintln!("{corpus}: {error}; give a text file in UTF-8");
            return ExitCode::from(2);
        }
    };
    let vocabulary: Vocabulary<char> = words(&text).map(|word| word.chars().collect::<Vec<_>>()).collect();

    let mut corrected = Vec::new();
    for word in words(sentence) {
        let found = vocabulary.corrections(word.chars(), MAX_EDITS);
        if found.is_empty() {
            println!("{word}: no known word within {MAX_EDITS} edits");
        }
        for correction in found.iter().filter(|c| c.distance > 0).take(MAX_SHOWN) {
            let known = String::from_iter(correction.word);
            println!(
                "{word}: {known} (distance {}, probability {:.4})",
                correction.distance, correction.probability
            );
        }
        corrected.push(found.first().map_or(word, |best| best.word.iter().collect()));
    }
    println!("{}", corrected.join(" "));
    ExitCode::SUCCESS
}
