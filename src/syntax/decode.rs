//! Bytes to text: encodings, line ends and look-alike characters.
