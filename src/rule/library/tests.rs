use super::built_in::FILES;
use super::*;

#[test]
fn the_lazy_built_in_library_equals_an_eager_parse() {
    let lazy = Library::built_in();
    let mut eager = Library::built_in();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("rules");
    let mut loaded = eager.load_path(&folder, &Limits::default()).unwrap_or_else(|errors| panic!("{errors}"));
    let mut items = lazy.items().unwrap_or_else(|errors| panic!("{errors}"));
    assert_eq!(library_files(&folder).unwrap().len(), FILES.len());
    assert_eq!(items.len(), loaded.len());
    for list in [&mut items, &mut loaded] {
        list.sort_by_key(|item| (item.namespace() as usize, item.name().to_owned()));
    }
    let prefix = format!("{}/", env!("CARGO_MANIFEST_DIR"));
    let show = |library: &Library, item: &Item| {
        let origin = item.origin();
        let body = match item {
            Item::Rule(item) => format!("{:?} {:?}", item.rule, library.derivation(item).unwrap()),
            Item::Strategy(item) => format!("{:?} {:?}", item.parameters, item.body),
            Item::Shape(item) => format!("{:?} {:?}", item.parameters, item.body),
            Item::Test(item) => format!("{} {:?}", item.diagram, item.strategy),
        };
        format!("{:?} {} {} {body}", origin.name, origin.doc, origin.span.text()).replace(&prefix, "")
    };
    for (built_in, copy) in items.iter().zip(&loaded) {
        assert!(built_in.origin().built_in && !copy.origin().built_in);
        assert_eq!(show(&lazy, built_in), show(&eager, copy));
    }
    assert!(eager.items().unwrap().iter().all(|item| !item.origin().built_in));
}
