//! Reading text and files, with the command's options as keywords.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::diagram::PyDiagram;
use super::work::{reader, unknown_keyword, work};
use crate::api::{CircuitFormat, Error, Prime, Reader, as_file};

const KEYWORDS: [&str; 11] = [
    "prime",
    "state",
    "format",
    "convention",
    "layout",
    "ignore_noise",
    "drop_final_measurements",
    "reset_outcomes",
    "all_primes",
    "assume",
    "set",
];

pub(super) fn reader_with(options: Option<&Bound<'_, PyDict>>) -> PyResult<Reader> {
    let mut reader = reader();
    for (name, value) in options.into_iter().flatten() {
        match &*name.extract::<String>()? {
            known if value.is_none() && KEYWORDS.contains(&known) => {}
            "prime" => reader.0.prime = Some(prime(value.extract()?)?),
            "state" => reader.0.state = value.extract()?,
            "format" => reader.0.format = Some(choice("format", &value.extract::<String>()?)?),
            "convention" => reader.0.convention = Some(tool(&value.extract::<String>()?)?),
            "layout" => reader.0.layout = Some(choice("layout", &value.extract::<String>()?)?),
            "ignore_noise" => reader.0.ignore_noise = value.extract()?,
            "drop_final_measurements" => reader.0.drop_final_measurements = value.extract()?,
            "reset_outcomes" => reader.0.reset_outcomes = value.extract()?,
            "all_primes" => reader = reader.all_primes(value.extract()?),
            "assume" => reader = words(Some(&value))?.iter().fold(reader, |reader, guard| reader.assume(guard)),
            "set" => reader = settings(value.cast()?)?.iter().fold(reader, |reader, (name, to)| reader.set(name, to)),
            other => return Err(unknown_keyword(other, KEYWORDS.into_iter())),
        }
    }
    Ok(reader)
}

/// Says so if the text is the name of a file.
pub(super) fn read_text<T>(py: Python<'_>, text: &str, read: impl FnOnce(&[u8]) -> Result<T, Error>) -> PyResult<T> {
    let is_a_name = || Error::input(format_args!("`{text}` names a file, which `zxp.read` reads; this takes its text"));
    work(py, || read(text.as_bytes()).map_err(|error| if Path::new(text).is_file() { is_a_name() } else { error }))
}

/// Each variable with the text of its number or formula.
pub(super) fn settings(values: &Bound<'_, PyDict>) -> PyResult<Vec<(String, String)>> {
    values.iter().map(|(name, value)| Ok((name.extract()?, value.str()?.extract()?))).collect()
}

/// One string, or any number.
pub(super) fn words(given: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
    let Some(given) = given else { return Ok(Vec::new()) };
    given.extract().map(|one| vec![one]).or_else(|_| given.try_iter()?.map(|word| word?.extract()).collect())
}

pub(super) fn prime(number: i64) -> Result<Prime, Error> {
    let number = u64::try_from(number).map_err(|_| Error::input(format_args!("{number} is not an odd prime")))?;
    Ok(Prime::new(number)?)
}

/// One of the words that an option of the command takes.
pub(super) fn choice<T: clap::ValueEnum>(what: &str, word: &str) -> Result<T, Error> {
    T::from_str(word, true).map_err(|_| {
        let known = T::value_variants().iter().filter_map(T::to_possible_value);
        let known: Vec<String> = known.map(|value| value.get_name().to_owned()).collect();
        Error::input(format_args!("there is no {what} `{word}`; there are {}", known.join(", ")))
    })
}

pub(super) fn tool(name: &str) -> Result<CircuitFormat, Error> {
    choice("tool", name)
}

/// The Diagram, Circuit, Code or SymbolicDiagram in a file, whichever its content shows it to be.
///
/// The options are the command's: prime, state, format, convention, layout, ignore_noise, drop_final_measurements,
/// reset_outcomes and all_primes; `assume`, with guards; and `set`, with a dict from variables to their values.
///
/// >>> _ = pathlib.Path("bell.chp").write_text("d 3\nH 0\nCNOT 0 1")
/// >>> zxp.read("bell.chp", state=True)
/// <zxp.Circuit of 2 gates on 2 qudits, p = 3>
#[pyfunction]
#[pyo3(signature = (path, **options))]
pub(super) fn read<'py>(
    py: Python<'py>,
    path: PathBuf,
    options: Option<&Bound<'_, PyDict>>,
) -> PyResult<Bound<'py, PyDiagram>> {
    let reader = reader_with(options)?;
    work(py, || reader.any_input(as_file(&path)).map(PyDiagram::from))?.into_own_class(py)
}
