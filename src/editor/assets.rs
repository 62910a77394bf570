//! The files of the page.

macro_rules! page {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("page/", $name)))),*] };
}

const PAGE: &[(&str, &str)] = &page![
    "index.html" "style.css" "icon.svg" "main.js" "camera.js" "canvas.js" "dialogs.js" "dom.js" "draw.js" "inspector.js"
    "offers.js" "pictures.js" "pointer.js" "prove.js" "question.js" "rules.js" "server.js" "steps.js" "text.js"
];
const CODEMIRROR: &str = include_str!("../../vendor/codemirror/bundle.js");

/// Its media type and its content.
pub(super) fn find(path: &str) -> Option<(&'static str, &'static str)> {
    let name = if path.is_empty() { "index.html" } else { path };
    let content = PAGE.iter().chain(&[("codemirror.js", CODEMIRROR)]).find(|file| file.0 == name)?.1;
    let kind = match name.rsplit('.').next()? {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "svg" => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Some((kind, content))
}
