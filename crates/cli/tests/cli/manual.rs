//! The manual, held against the program: what its commands print and draw, and where its links lead.

use std::path::{Path, PathBuf};

use crate::{Desk, project};

fn pages() -> Vec<PathBuf> {
    let folders =
        ["", "docs", "docs/how-to"].map(|folder| std::fs::read_dir(project().join(folder)).unwrap());
    let files = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|extension| extension == "md")).collect()
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A desk that looks like the root of the repository.
fn reader_s_desk() -> Desk {
    let desk = Desk::new();
    for folder in ["benchmarks", "docs"] {
        std::os::unix::fs::symlink(project().join(folder), desk.path(folder)).unwrap();
    }
    desk
}

/// The words of a text, where a number with a unit of time after it stands for any time.
fn without_times(text: &str) -> Vec<Vec<&str>> {
    let words_of = |line| {
        let mut words: Vec<&str> = Vec::new();
        for word in str::split_whitespace(line) {
            let is_unit = ["µs", "ms", "s"].contains(&word.trim_end_matches(','));
            match words.last_mut() {
                Some(last) if is_unit && last.parse::<f64>().is_ok() => *last = "a time",
                _ => words.push(word),
            }
        }
        words
    };
    text.lines().map(words_of).collect()
}

/// Fails unless the file has this text, times aside, or it is to be updated.
fn hold(path: &Path, text: &str) {
    let stored = std::fs::read_to_string(path).unwrap_or_default();
    let (shown, found) = (without_times(&stored), without_times(text));
    if shown != found && std::env::var_os("UPDATE_MANUAL").is_some() {
        std::fs::write(path, text).unwrap();
        return;
    }
    for (line, (shown, found)) in (1..).zip(shown.iter().zip(&found)) {
        assert_eq!(shown, found, "{}:{line} is out of date; UPDATE_MANUAL=1 rewrites it", path.display());
    }
    assert_eq!(shown.len(), found.len(), "{} is out of date", path.display());
}

#[test]
fn the_commands_print_and_draw_what_the_manual_shows() {
    assert!(run_sessions(|page| !needs_yosys(page)) > 15);
}

#[test]
#[ignore = "needs yosys"]
fn so_do_those_that_need_yosys() {
    assert!(run_sessions(needs_yosys) > 3);
}

fn needs_yosys(page: &Path) -> bool {
    read(page).contains("\n$ yosys ")
}

/// Returns how many commands these pages have.
fn run_sessions(is_wanted: impl Fn(&Path) -> bool) -> usize {
    let mut commands = 0;
    for page in pages().into_iter().filter(|page| is_wanted(page)) {
        let (desk, mut text, mut is_session) = (reader_s_desk(), String::new(), false);
        for line in read(&page).lines() {
            if line.starts_with("```") {
                is_session = line == "```console";
                text += &format!("{line}\n");
            } else if !is_session {
                text += &format!("{line}\n");
            } else if let Some(command) = line.strip_prefix("$ ") {
                text += &format!("{line}\n{}", desk.shell(&format!("({command}) 2>&1; true"), 0).out);
                commands += 1;
            }
        }
        hold(&page, &text);
        for link in links(&text) {
            if let Some(picture) = link.split_once("pictures/tutorial/").map(|(_, name)| name) {
                hold(&page.with_file_name(link), &desk.read(picture));
            }
        }
    }
    commands
}

#[test]
#[ignore = "needs GNU parallel, and takes a while"]
fn the_commands_that_are_shown_without_output_succeed() {
    let mut commands = 0;
    for page in pages() {
        let (desk, text) = (reader_s_desk(), read(&page));
        for block in text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            for line in
                block.lines().filter(|line| line.starts_with("cutline ") || line.starts_with("parallel "))
            {
                desk.shell(&format!("PATH=$(dirname \"$PROGRAM\"):$PATH; {line}"), 0);
                commands += 1;
            }
        }
    }
    assert!(commands > 15, "{commands} commands");
}

fn links(text: &str) -> impl Iterator<Item = &str> {
    text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()).filter(|link| !link.contains("://"))
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&c| c.is_alphanumeric() || " -".contains(c));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let mut broken = Vec::new();
    for page in pages() {
        for link in links(&read(&page)) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading =
                || read(&target).lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            if !target.exists() || !wanted.is_empty() && !has_heading() {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
