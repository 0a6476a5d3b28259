//! A file that records the finished guesses of a hybrid run. `docs/clusters.md` has its format.

use super::{Guesses, Ideal, sort_points};
use crate::control::{Error, Result};
use crate::field::{Domain, Finite, require_finite};
use crate::monomial::Exponents;
use crate::polynomial::{Element, PolynomialRing};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

const FIRST_LINE: &str = "escalier journal 1";
/// Shares double until one takes this long. It is about what a killed run loses.
const SHARE_TIME: Duration = Duration::from_secs(1);

type Point<R> = Vec<Element<R>>;

/// The guesses of a hybrid run that are done, and their points. A run that was killed resumes from it.
///
/// Each record is on the disk before [`record`](Self::record) returns. One that is torn is passed over, and its
/// guesses are done again. Several processes may add to one file, if the file system has locks.
///
/// ```
/// use escalier::{Guesses, Journal, prelude::*, systems};
///
/// let ring = Ring::<Fp<31>, DegRevLex, 4>::new(["a", "b", "c", "d"]);
/// let (system, secret) = systems::random_quadrics(&ring, 8, 1);
/// let ideal = ring.ideal(system);
/// let path = std::env::temp_dir().join(format!("attack-{}.journal", std::process::id()));
/// assert_eq!(Journal::open(&path, &ideal, Guesses::new(1))?.finish()?, [secret]);
/// assert!(Journal::open(&path, &ideal, Guesses::new(1))?.pending().is_empty());
/// # std::fs::remove_file(path).unwrap();
/// # Ok::<(), escalier::Error>(())
/// ```
pub struct Journal<R: PolynomialRing> {
    path: PathBuf,
    file: File,
    ideal: Ideal<R>,
    finite: Finite<Element<R>>,
    guesses: Guesses,
    numbers: Range<u64>,
    done: Vec<Range<u64>>,
    points: Vec<Point<R>>,
}

impl<R: PolynomialRing> Journal<R> {
    /// Opens the journal of these guesses, or starts it. The guesses may be another part than earlier runs had.
    ///
    /// # Errors
    ///
    /// [`Error::Journal`] if the file cannot be used, is no journal, or is that of another system or of another count of
    /// guessed variables; it is then left as it was. Those of [`Guesses::numbers`] too.
    pub fn open(path: impl AsRef<Path>, ideal: &Ideal<R>, guesses: Guesses) -> Result<Self> {
        let path = path.as_ref();
        let numbers = guesses.numbers(&ideal.ring)?;
        let finite = require_finite(ideal.ring.field(), "guessing")?;
        let file =
            File::options().read(true).append(true).create(true).open(path).map_err(|error| fault(path, error))?;
        let mut journal = Self {
            path: path.into(),
            file,
            ideal: ideal.clone(),
            finite,
            guesses,
            numbers,
            done: Vec::new(),
            points: Vec::new(),
        };
        let header = format!("{FIRST_LINE}\nsystem {:032x} guessing {}\n", journal.fingerprint(), guesses.variables);
        let content = journal.locked(|file| read_or_start(file, &header))?;
        let content = String::from_utf8_lossy(&content);
        let Some(records) = content.strip_prefix(&header) else {
            return Err(fault(
                path,
                match content.lines().next() {
                    Some(FIRST_LINE) => "it belongs to another system, or to another count of guessed variables",
                    Some(line) if line.starts_with(FIRST_LINE.trim_end_matches('1')) => "it is from a later release",
                    _ => "the file is no journal",
                },
            ));
        };
        for line in records.lines() {
            if let Some((numbers, points)) = journal.read(line) {
                journal.add(numbers, points)?;
            }
        }
        Ok(journal)
    }

    /// The numbers of the guesses that are still to do, ascending.
    pub fn pending(&self) -> Vec<Range<u64>> {
        let mut done = self.done.clone();
        done.sort_by_key(|range| range.start);
        let mut pending = Vec::new();
        let mut next = self.numbers.start;
        for range in done.into_iter().chain(std::iter::once(u64::MAX..u64::MAX)) {
            pending.extend(Some(next..range.start.min(self.numbers.end)).filter(|gap| !gap.is_empty()));
            next = next.max(range.end);
        }
        pending
    }

    /// The points that were recorded for our guesses: ascending, and each once.
    pub fn points(&self) -> Vec<Point<R>> {
        let mut points = self.points.clone();
        points.retain(|point| self.numbers.contains(&self.number_of(point)));
        sort_points(self.ideal.ring.field(), &mut points);
        points
    }

    /// Records that the guesses with these `numbers` have exactly these `points`.
    ///
    /// It fails with [`Error::Journal`] if the file cannot be written, or a point is no solution of those guesses.
    pub fn record(&mut self, numbers: Range<u64>, points: Vec<Point<R>>) -> Result<()> {
        self.guesses.range(numbers.clone()).numbers(&self.ideal.ring)?;
        self.check(&numbers, &points)?;
        let mut line = format!("{} {}", numbers.start, numbers.end);
        for point in &points {
            line += &format!(" {}", self.show(point));
        }
        let line = format!("{line} #{:032x}\n", hash(line.bytes()));
        self.locked(|file| append(file, &line))?;
        self.add(numbers, points)
    }

    /// Does the pending guesses here, recording them about once a second, and gives all [`points`](Self::points).
    /// It fails as [`Ideal::solve_hybrid`] and [`record`](Self::record) do.
    pub fn finish(&mut self) -> Result<Vec<Point<R>>> {
        let mut length: u64 = 1;
        for mut rest in self.pending() {
            while !rest.is_empty() {
                let share = rest.start..rest.end.min(rest.start.saturating_add(length));
                let start = Instant::now();
                let points = self.ideal.solve_hybrid(self.guesses.range(share.clone()))?;
                length = length.saturating_mul(if start.elapsed() < SHARE_TIME { 2 } else { 1 });
                rest.start = share.end;
                self.record(share, points)?;
            }
        }
        Ok(self.points())
    }

    fn add(&mut self, numbers: Range<u64>, points: Vec<Point<R>>) -> Result<()> {
        self.check(&numbers, &points)?;
        match self.done.last_mut() {
            Some(last) if last.end == numbers.start => last.end = numbers.end,
            _ => self.done.push(numbers),
        }
        self.points.extend(points);
        Ok(())
    }

    fn check(&self, numbers: &Range<u64>, points: &[Point<R>]) -> Result<()> {
        for point in points {
            let vanishes = |value: Element<R>| self.ideal.ring.field().vanishes(&value);
            let is_solution = point.len() == self.ideal.ring.variable_count()
                && self.ideal.generators.iter().all(|generator| generator.evaluate(point).is_ok_and(vanishes));
            if !is_solution || !numbers.contains(&self.number_of(point)) {
                return Err(fault(&self.path, "a point is no solution of its guesses"));
            }
        }
        Ok(())
    }

    /// `None` if the line is torn.
    fn read(&self, line: &str) -> Option<(Range<u64>, Vec<Point<R>>)> {
        let (record, _) =
            line.split_once(" #").filter(|(record, sum)| format!("{:032x}", hash(record.bytes())) == *sum)?;
        let mut words = record.split(' ');
        let numbers = words.next()?.parse().ok()?..words.next()?.parse().ok()?;
        let point = |word: &str| {
            let limbs: Vec<u64> = word.split_terminator(',').map(|limb| limb.parse().ok()).collect::<Option<_>>()?;
            let is_reduced = limbs
                .chunks(self.finite.limbs())
                .all(|own| crate::kernel::integer::from_limbs(own) < self.finite.prime);
            is_reduced.then(|| self.finite.all_elements(&limbs))
        };
        Some((numbers, words.map(point).collect::<Option<_>>()?))
    }

    /// By coordinates, which every finite field has.
    fn show(&self, elements: &[Element<R>]) -> String {
        Vec::from_iter(self.finite.all_coordinates(elements).iter().map(u64::to_string)).join(",")
    }

    /// The guess that a point agrees with.
    fn number_of(&self, point: &[Element<R>]) -> u64 {
        let prime = u64::try_from(&self.finite.prime).unwrap_or_default();
        let digits = self.finite.all_coordinates(&point[point.len() - self.guesses.variables..]);
        digits.iter().rfold(0, |high, digit| high * prime + digit)
    }

    /// Of the field and the generators. Names, the term order and the sequence of the generators do not count.
    fn fingerprint(&self) -> u128 {
        let field = self.ideal.ring.field();
        let mut lines: Vec<String> = Vec::new();
        for generator in &self.ideal.generators {
            let sparse = generator.to_sparse();
            let term = |(monomial, coefficient): (&[u32], &Element<R>)| {
                format!("{:?}{};", monomial.to_exponents(), self.show(std::slice::from_ref(coefficient)))
            };
            lines.push(sparse.terms().map(term).collect());
        }
        lines.sort();
        // The products of the last basis element tell the moduli of one degree apart.
        let last = self.finite.basis_element(self.finite.degree() - 1);
        let products = (0..self.finite.degree()).map(|index| field.product(&last, &self.finite.basis_element(index)));
        let field_line = format!("{} {}", self.finite.prime, self.show(&Vec::from_iter(products)));
        hash(format!("{field_line}\n{}\n{}", self.ideal.ring.variable_count(), lines.join("\n")).bytes())
    }

    fn locked<T>(&mut self, work: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
        // Without locks, as on some network file systems, the journal still serves one process.
        let _ = self.file.lock();
        let outcome = work(&mut self.file);
        let _ = self.file.unlock();
        outcome.map_err(|error| fault(&self.path, error))
    }
}

impl<R: PolynomialRing> std::fmt::Debug for Journal<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Journal").field("path", &self.path).field("pending", &self.pending()).finish()
    }
}

fn fault(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::Journal(format!("cannot use the journal {}: {cause}", path.display()))
}

/// The content. A file that is empty, or has a torn `header`, gets the rest of that.
fn read_or_start(file: &mut File, header: &str) -> io::Result<Vec<u8>> {
    if !file.metadata()?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    let mut content = Vec::new();
    Read::take(&mut *file, header.len() as u64).read_to_end(&mut content)?;
    if let Some(missing) = header.as_bytes().strip_prefix(&content[..]) {
        file.write_all(missing).and_then(|()| file.sync_data())?;
        content.extend_from_slice(missing);
        file.seek(SeekFrom::Start(header.len() as u64))?;
        file.read_to_end(&mut content)?;
    }
    Ok(content)
}

/// After a torn record, it starts a new line.
fn append(file: &mut File, line: &str) -> io::Result<()> {
    let mut last = [0];
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    file.write_all(format!("{}{line}", if last == *b"\n" { "" } else { "\n" }).as_bytes())?;
    file.sync_data()
}

/// FNV-1a on 128 bits. Unlike the standard library's hash, it is the same in every release.
fn hash(bytes: impl Iterator<Item = u8>) -> u128 {
    const OFFSET: u128 = 0x6c62_272e_07bb_0142_62b8_2175_6295_c58d;
    const PRIME: u128 = (1 << 88) + 0x13b;
    bytes.fold(OFFSET, |hash, byte| (hash ^ u128::from(byte)).wrapping_mul(PRIME))
}
