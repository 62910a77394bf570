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

fn load(library: &mut Library, text: &str) -> Vec<Item> {
    library.load_source(&Source::new("t.rules", text.to_owned()), &Limits::default()).unwrap()
}

#[test]
fn a_later_item_shadows_an_earlier_one_in_its_namespace_only() {
    let original = Library::built_in();
    let mut library = original.clone();
    load(&mut library, "strategy fusion = skip  shape colour = 1 == 1  rule mine { Z = X }");
    load(&mut library, "rule mine { Z = Z }");
    assert!(matches!(library.callable("fusion"), Ok(Some(Callable::Strategy(_)))));
    assert!(original.rule("fusion").unwrap().is_some());
    assert!(library.rule("colour").unwrap().unwrap().origin.built_in);
    assert_eq!(library.rule("mine").unwrap().unwrap().rule.statement, "rule mine { Z  =  Z }");
    assert_eq!(library.items().unwrap().len(), original.items().unwrap().len() + 2);
    assert_eq!(library.callable_names().iter().filter(|name| **name == "fusion").count(), 1);
}

#[test]
fn a_library_with_an_error_adds_nothing() {
    let mut library = Library::built_in();
    let source = Source::new("t.rules", "rule good { Z = Z }\nrule good { Z = X }\ntest t { prime 3; u } by skip");
    let cases = [("", "2:6: `good` is defined twice\n3:19: `u` is not declared")];
    crate::syntax::assert_errors(&cases, |_| Library::built_in().load_source(&source, &Limits::default()));
    assert!(library.load_source(&source, &Limits::default()).is_err());
    assert!(library.rule("good").unwrap().is_none());
}

#[test]
fn a_built_in_rule_is_found_by_its_statement_and_never_by_its_name() {
    let found = |text: &str| {
        let items = load(&mut Library::built_in(), text);
        Library::built_in_rule(&items[0].as_rule().unwrap().rule).map(|item| item.rule.name.clone())
    };
    assert_eq!(found("rule mine { a -- Z -- b = a -- b }").as_deref(), Some("g_elim"));
    assert_eq!(found("rule mine { Z(c, d) = X(c, d) }").as_deref(), Some("scalar_phase"));
    assert_eq!(found("axiom g_elim { x -- X -- y = x -- y }"), None);
}

#[test]
fn no_built_in_rule_can_divide_by_zero() {
    for item in Library::built_in().items().unwrap().iter().filter_map(Item::as_rule) {
        assert_eq!(Diagnostics(item.lints()).to_string(), "");
    }
}

#[test]
fn a_library_can_be_shared_between_threads() {
    let library = Library::built_in();
    let other = std::thread::scope(|scope| scope.spawn(|| library.rule("fusion")).join().unwrap());
    assert!(Arc::ptr_eq(&other.unwrap().unwrap(), &library.rule("fusion").unwrap().unwrap()));
}
