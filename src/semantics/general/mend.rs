//! The scalar that makes a rule true. It is guessed from the general case, and given only once the rule is proved with it.

use super::compare::ratio;
use super::decide::{Claim, Decision};
use super::prove_rule;
use super::sized::SizedRule;
use crate::algebra::{Case, Cases, Prime, Scalar};
use crate::limits::{Limit, Limits};
use crate::rule::{FamilyId, Pattern, Rule, Scope, loose, parse_statement};
use crate::semantics::Meaning;
use crate::syntax::parse_equation;
use crate::syntax::pattern::{Side, StatementKind};

/// The cases from which a guess is taken.
const CASES: u64 = 12;

/// What to write on the right side in place of its `scalar` statements.
pub(crate) fn mended_scalar(rule: &Rule, limits: &Limits) -> Option<String> {
    let whole = |text: String| loose("<rule>", &text);
    let statement = &rule.statement;
    let opening = without_scalars(statement, &parse_equation(&whole(statement.clone()), limits).ok()?.right);
    let mut guesses = Cases::new(&variables(rule), Case::default(), &limits.with(Limit::Cases, CASES));
    let mut tried = Vec::new();
    while let Some(leaf) = guesses.next(|prime| guess(rule, prime, limits)) {
        let Some(line) = leaf.outcome.ok().flatten().filter(|line| !tried.contains(line)) else { continue };
        let mended = parse_statement(&whole(format!("{}; {line} }}", opening.trim_end().strip_suffix('}')?)), limits);
        if mended.is_ok_and(|mended| matches!(prove_rule(&mended, limits), Decision::Proved)) {
            return Some(line);
        }
        tried.push(line);
    }
    None
}

fn without_scalars(statement: &str, side: &Side) -> String {
    side.statements.iter().rev().fold(statement.to_owned(), |mut text, written| match &written.kind {
        StatementKind::Scalar(_) => {
            text.replace_range(written.span.range.clone(), "empty");
            text
        }
        StatementKind::For(_, body) => without_scalars(&text, body),
        _ => text,
    })
}

/// The two indices under which a guess writes a family's members.
fn indices(rule: &Rule, family: FamilyId) -> [String; 2] {
    let own = &rule.symbols.families[family.0];
    [own.clone(), if rule.symbols.families.iter().any(|name| name == "j") { format!("{own}2") } else { "j".to_owned() }]
}

/// The rule with these members, whose variables are named by their indices.
fn with_members<'a>(rule: &'a Rule, members: &[(FamilyId, usize)]) -> SizedRule<'a> {
    let own = |family| members.iter().filter(move |member| member.0 == family);
    let counts = (0..rule.symbols.families.len()).map(|family| own(FamilyId(family)).count()).collect();
    let mut sized = SizedRule::new(rule, counts, 1, &[]);
    let names = rule.symbols.vars.iter().flat_map(|var| match var.scope {
        Scope::Each(family) => {
            own(family).map(|member| format!("{}[{}]", var.name, indices(rule, family)[member.1])).collect()
        }
        _ => vec![var.name.clone()],
    });
    sized.variables = names.collect();
    sized.unguarded = (0..rule.symbols.families.len()).map(FamilyId).collect();
    sized
}

fn variables(rule: &Rule) -> Vec<String> {
    let members = (0..rule.symbols.families.len()).flat_map(|family| [0, 1].map(|index| (FamilyId(family), index)));
    with_members(rule, &members.collect::<Vec<_>>()).variables
}

/// Takes the scalar to be a factor, times one for each member, times one for each pair.
fn guess(rule: &Rule, f: Prime, limits: &Limits) -> Option<String> {
    let bare = Pattern { scalars: Vec::new(), ..rule.right.clone() };
    let needed = |members: &[(FamilyId, usize)]| {
        let sized = with_members(rule, members);
        let setting = sized.setting(f, &sized.values(f))?;
        let (left, right) = (sized.side(&setting, &rule.left, limits).ok()?, sized.side(&setting, &bare, limits).ok()?);
        let meanings = Meaning::of_both(&left, &right, limits).ok()?;
        ratio(&meanings).or(meanings[0].is_zero().then_some(Scalar::ZERO))
    };
    let over = |x: Scalar, y: Scalar| x.div(y, f).ok();
    let base = needed(&[])?;
    let (mut factors, mut loops) = (Vec::new(), Vec::new());
    let families = || (0..rule.symbols.families.len()).map(FamilyId).filter(|_| !base.is_zero());
    let mut add = |factor: Scalar, power: Option<String>, header: String| {
        let text = factor.to_string();
        match power.filter(|_| !text.contains('[')) {
            _ if factor == Scalar::ONE => {}
            Some(power) => factors.push(raised(&text, &power)),
            None => loops.push(format!("; for {header} {{ scalar {text} }}")),
        }
    };
    for family in families() {
        let [first, second] = indices(rule, family);
        let alone = needed(&[(family, 0)])?;
        add(over(alone, base)?, Some(format!("count({first})")), first.clone());
        for other in families().filter(|&other| other >= family) {
            let partner = (other, usize::from(other == family));
            let pair = over(over(needed(&[(family, 0), partner])?, alone)?, over(needed(&[partner])?, base)?)?;
            let [name, _] = indices(rule, other);
            if other == family {
                add(pair, None, format!("{first} < {second}"));
            } else {
                add(pair, Some(format!("(count({first}) * count({name}))")), format!("{first}, {name}"));
            }
        }
    }
    let constant = (base != Scalar::ONE || factors.is_empty()).then(|| base.to_string());
    Some(format!("scalar {}{}", constant.into_iter().chain(factors).collect::<Vec<_>>().join(" * "), loops.concat()))
}

fn raised(scalar: &str, power: &str) -> String {
    match scalar.strip_prefix("sqrt(p)") {
        Some("") => format!("sqrt(p)^{power}"),
        Some("^-1") => format!("sqrt(p)^-{power}"),
        Some("^2") => format!("p^{power}"),
        _ => format!("({scalar})^{power}"),
    }
}
