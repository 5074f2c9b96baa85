//! A walk over all of a Python tree, through every accessor of its views. The benchmark uses this too.

use foresee::{Leaf, Occurrences, View};
use foresee_examples::python::{Python, ast};

/// What the walk tells of.
pub trait Visitor<'tree> {
    fn token(&mut self, leaf: Leaf<'tree, Python>);
    fn view(&mut self, _view: impl View<'tree, Grammar = Python>) {}
}

pub trait Walk<'tree> {
    fn walk(self, visitor: &mut impl Visitor<'tree>);
}

impl<'tree> Walk<'tree> for Leaf<'tree, Python> {
    fn walk(self, visitor: &mut impl Visitor<'tree>) {
        visitor.token(self);
    }
}

impl<'tree, T: Walk<'tree>> Walk<'tree> for Option<T> {
    fn walk(self, visitor: &mut impl Visitor<'tree>) {
        self.into_iter().for_each(|part| part.walk(visitor));
    }
}

impl<'tree, T: Walk<'tree> + foresee::__private::Wrap<'tree>> Walk<'tree>
    for Occurrences<'tree, T>
{
    fn walk(self, visitor: &mut impl Visitor<'tree>) {
        self.for_each(|part| part.walk(visitor));
    }
}

macro_rules! structs {
    ($($name:ident: $($accessor:ident)*;)*) => {$(
        impl<'tree> Walk<'tree> for ast::$name<'tree> {
            fn walk(self, visitor: &mut impl Visitor<'tree>) {
                visitor.view(self);
                $(self.$accessor().walk(visitor);)*
            }
        }
    )*};
}

macro_rules! enums {
    ($($name:ident: $($variant:ident)*;)*) => {$(
        impl<'tree> Walk<'tree> for ast::$name<'tree> {
            fn walk(self, visitor: &mut impl Visitor<'tree>) {
                match self {
                    $(Self::$variant(inner) => inner.walk(visitor),)*
                    Self::Missing(_) => {}
                }
            }
        }
    )*};
}

enums! {
    Identifier: Name Underscore;
    CompIter: CompFor CompIf;
    Expression: Identifier Strings Integer Floatnumber Imagnumber None True False DotDotDot
        ParenthForm ListDisplay DictDisplay SetDisplay GeneratorExpression YieldAtom
        Attributeref Subscription Call AwaitExpr Power Unary Binary Comparison
        ConditionalExpression LambdaExpr AssignmentExpression;
    SimpleStmt: ExpressionStmt AssignmentStmt AugmentedAssignmentStmt AnnotatedAssignmentStmt
        AssertStmt PassStmt DelStmt ReturnStmt YieldStmt RaiseStmt BreakStmt ContinueStmt
        ImportStmt GlobalStmt NonlocalStmt;
    Augop: PlusEquals MinusEquals StarEquals AtEquals SlashEquals SlashSlashEquals PercentEquals
        StarStarEquals GreaterGreaterEquals LessLessEquals AmpersandEquals CaretEquals
        BarEquals;
    CompoundStmt: IfStmt WhileStmt ForStmt TryStmt WithStmt MatchStmt Funcdef Classdef
        AsyncWithStmt AsyncForStmt AsyncFuncdef;
    Patterns: OpenSequencePattern Pattern;
    Pattern: AsPattern OrPattern;
    ClosedPattern: LiteralPattern CapturePattern WildcardPattern ValuePattern GroupPattern
        SequencePattern MappingPattern ClassPattern;
    NameOrAttr: Attr Name;
    MaybeStarPattern: StarPattern Pattern;
}

structs! {
    FileInput: statement;
    Strings: stringliteral bytesliteral;
    ParenthForm: assignment_expression starred_list or_expr;
    ListDisplay: starred_list comprehension;
    SetDisplay: starred_list comprehension;
    DictDisplay: dict_item_list dict_comprehension;
    DictItemList: dict_item;
    DictItem: expression or_expr;
    DictComprehension: expression comp_for;
    GeneratorExpression: assignment_expression comp_for;
    YieldAtom: yield_expression;
    YieldExpression: starred_expression expression;
    Comprehension: assignment_expression comp_for;
    CompFor: target_list or_test comp_iter;
    CompIf: or_test comp_iter;
    Attributeref: value name;
    Subscription: value slice_list;
    SliceList: slice_item;
    SliceItem: expression proper_slice identifier;
    ProperSlice: expression;
    Call: callee assignment_expression comp_for more_arguments expression starred_and_keywords
        keywords_arguments;
    ArgumentList: positional_item more_arguments starred_and_keywords keywords_arguments;
    MoreArguments: argument_list;
    PositionalItem: assignment_expression expression;
    StarredAndKeywords: keyword_item expression keywords_arguments;
    KeywordsArguments: expression keyword_item;
    KeywordItem: identifier expression;
    CompOperator:;
    LambdaExpr: identifier slash default star keywords body;
    StarredExpression: expression or_expr;
    StarredList: starred_item;
    StarredItem: assignment_expression or_expr;
    ExpressionStmt: starred_expression;
    AssignmentStmt: target_list starred_expression yield_expression;
    TargetList: target;
    Target: identifier attributeref subscription target target_list;
    AugmentedAssignmentStmt: augtarget augop starred_expression yield_expression;
    Augtarget: identifier attributeref subscription augtarget;
    AnnotatedAssignmentStmt: augtarget expression starred_expression yield_expression;
    DelStmt: del_target;
    DelTarget: identifier attributeref subscription del_target;
    AssertStmt: expression;
    PassStmt:;
    ReturnStmt: starred_expression;
    YieldStmt: yield_expression;
    RaiseStmt: expression;
    BreakStmt:;
    ContinueStmt:;
    GlobalStmt: identifier;
    NonlocalStmt: identifier;
    ImportStmt: module identifier relative_module;
    Module: identifier;
    RelativeModule: module;
    Statement: stmt_list newline compound_stmt;
    StmtList: simple_stmt;
    Suite: stmt_list newline indent statement dedent;
    IfStmt: assignment_expression suite;
    WhileStmt: assignment_expression suite;
    ForStmt: target_list starred_expression suite;
    TryStmt: suite expression identifier;
    WithStmt: with_stmt_contents suite;
    WithStmtContents: with_item;
    WithItem: expression target;
    AsyncWithStmt: with_stmt;
    AsyncForStmt: for_stmt;
    Funcdef: decorators name signature body;
    AsyncFuncdef: decorators name signature body;
    Signature: parameter slash default star star_parameter keywords returns;
    Classdef: decorators name inheritance body;
    Inheritance: argument_list;
    Decorators: decorator;
    Decorator: assignment_expression newline;
    Parameter: name annotation;
    StarParameter: name annotation;
    MatchStmt: subject_expr newline indent case_block dedent;
    SubjectExpr: starred_item starred_list assignment_expression;
    CaseBlock: patterns guard suite;
    Guard: assignment_expression;
    AsPattern: or_pattern capture_pattern;
    OrPattern: closed_pattern;
    LiteralPattern: signed_number imagnumber strings;
    SignedNumber: integer floatnumber;
    CapturePattern: name;
    WildcardPattern:;
    ValuePattern: attr;
    Attr: name_or_attr identifier;
    GroupPattern: pattern;
    SequencePattern: maybe_sequence_pattern open_sequence_pattern;
    OpenSequencePattern: maybe_star_pattern maybe_sequence_pattern;
    MaybeSequencePattern: maybe_star_pattern;
    StarPattern: capture_pattern wildcard_pattern;
    MappingPattern: items_pattern;
    ItemsPattern: key_value_pattern double_star_pattern;
    KeyValuePattern: literal_pattern identifier pattern;
    DoubleStarPattern: capture_pattern;
    ClassPattern: name_or_attr pattern_arguments;
    PatternArguments: positional_patterns keyword_patterns;
    PositionalPatterns: pattern;
    KeywordPatterns: keyword_pattern;
    KeywordPattern: identifier pattern;
    AwaitExpr: operand;
    Power: base exponent;
    Comparison: operands ops;
    ConditionalExpression: then condition otherwise;
    AssignmentExpression: target value;
    Unary: op operand;
    Binary: left op right;
}
