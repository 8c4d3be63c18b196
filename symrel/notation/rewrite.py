"""Changes to a written formula that keep its shape, so that a reader can follow them."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from symrel.notation import tree
from symrel.notation.tree import ONE, ZERO, Name, Node, add, complement, integer, mul, negative, power


def substitute(node: Node, values: Mapping[Node, Node]) -> Node:
    """Put formulas in for names. Equal factors become a power, equal terms a multiple, and 1 - (1 - x) is x."""
    if node in values:
        return values[node]
    changed = node.map(lambda child: substitute(child, values))
    if changed == node:
        return node
    match changed:
        case tree.Mul(factors):
            product = mul(factors)
            if not isinstance(product, tree.Mul):
                return product
            return ordered_product(power(factor, count) for factor, count in Counter(product.factors).items())
        case tree.Add((first, tree.Neg(operand))) if first == ONE:
            return complement(operand)
        case tree.Add(terms):
            return _collected(add(terms))
        case tree.Call("min" | "max" as function, arguments):
            distinct = tuple(dict.fromkeys(arguments))
            return tree.Call(function, distinct) if len(distinct) > 1 else distinct[0]
    return changed


def ordered_product(factors: Iterable[Node]) -> Node:
    """Brackets last: p_4(1 - p_1) reads better than (1 - p_1)p_4."""
    product = mul(factors)

    def is_bracket(factor: Node) -> bool:
        return isinstance(factor.base if isinstance(factor, tree.Pow) else factor, tree.Add)

    return mul(sorted(product.factors, key=is_bracket)) if isinstance(product, tree.Mul) else product


def _collected(total: Node) -> Node:
    if not isinstance(total, tree.Add):
        return total
    return add(term if count == 1 else _times(count, term) for term, count in Counter(total.terms).items())


def _times(count: int, term: Node) -> Node:
    if isinstance(term, tree.Neg):
        return tree.Neg(_times(count, term.operand))
    return mul([integer(count), term])


def relettered(node: Node, old: str, new: str) -> Node:
    """X_1 X_2 as p_1 p_2."""
    if isinstance(node, Name):
        return replace(node, base=new) if node.base == old else node
    return node.map(lambda child: relettered(child, old, new))


def reindexed(node: Node, old: str, new: str) -> Node:
    """p_i as p_3."""
    if isinstance(node, Name):
        return replace(node, sub=new if node.sub == old else node.sub, label=new if node.label == old else node.label)
    return node.map(lambda child: reindexed(child, old, new))


def derivative(node: Node, variable: Name) -> Node:
    """The derivative, term by term, of a formula of sums and products in which no product repeats a variable."""
    if variable not in node.walk():
        return ZERO
    match node:
        case tree.Neg(operand):
            return negative(derivative(operand, variable))
        case tree.Add(terms):
            parts = [part for term in terms if (part := derivative(term, variable)) != ZERO]
            return add(parts)
        case tree.Mul(factors):
            parts = [derivative(factor, variable) if variable in factor.walk() else factor for factor in factors]
            unsigned = [part.operand if isinstance(part, tree.Neg) else part for part in parts]
            product = ordered_product(unsigned)
            return tree.Neg(product) if sum(isinstance(part, tree.Neg) for part in parts) % 2 else product
    return ONE
