
use foresee::View;

fn methods(text: &str) -> Vec<String> {
    let (tree, _) = Java::CompilationUnit().tree(text);
    let declarators = tree.root().descendants().filter_map(ast::MethodDeclarator::cast);
    declarators.map(|declarator| declarator.identifier().text().to_string()).collect()
}

fn main() {
    let text = "class A { A() {} <T> int b(T c) { return new D() { void e() { f(); } }.g(); }
                interface H { int[] i(); default void record() {} } }";
    assert_eq!(methods(text), ["b", "e", "i", "record"]);
    assert_eq!(methods(&text.replace("f();", "f(;")), ["b", "e", "i", "record"]);
    println!("every method is found");
}
