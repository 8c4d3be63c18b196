import json

import pytest

import symrel
from symrel import InputError, LimitError


def result(path, problem=0, part=0):
    return json.loads(symrel.solve(path).json())["problems"][problem]["parts"][part]["result"]


def test_scalars_are_text(exam):
    path = exam("problems: [{system: {paths: [[no, 010], [on]]}, parts: [{ask: minimal_paths}]}]")
    assert result(path) == [["on"], ["010", "no"]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_marked_encodings(tmp_path, encoding):
    path = tmp_path / "exam.yaml"
    path.write_bytes(
        "problems:\r\n- system: {series: 2, reliability: λ}\r\n  parts: [{ask: reliability}]".encode(encoding)
    )
    assert result(path) == "lambda**2"


def test_given_lasts_one_part_and_values_serve_any_part(exam):
    path = exam("""
        problems:
          - system: {series: 2, reliability: 1/2}
            values: {q: 1/10}
            parts:
              - {ask: reliability, given: {failure_probability: q}}
              - {ask: reliability, given: {parallel: 2}}
              - {ask: reliability}
    """)
    assert [result(path, part=part) for part in range(3)] == ["81/100", "3/4", "1/4"]


def test_a_problem_may_have_no_parts(exam):
    assert "series(1, 2)" in symrel.solve(exam("problems: [{system: {series: 2}}]")).text()


def test_all_mistakes_are_reported_with_their_lines(exam):
    path = exam("""
        problems:
          - system: {series: 2}
            parts:
              - ask: birnbaun
              - ask: birnbaum
                component: valve
          - system:
              series: 2
              reliabilty: 0.5
    """)
    with pytest.raises(InputError) as caught:
        symrel.solve(path)
    assert [line.removeprefix(str(path)) for line in str(caught.value).splitlines()] == [
        ":4: unknown question 'birnbaun'; did you mean 'birnbaum'?",
        ":6: unknown component 'valve'; choose from 1, 2",
        ":9: unknown key of 'system': 'reliabilty'; did you mean 'reliability'?",
    ]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("", "empty"),
        ("- a", "must be a mapping"),
        ("title: a\ntitle: b", "repeated"),
        ("problem: []", "did you mean 'problems'"),
        ("problems: [{system: {blocks: series(A, B)}}]", "comma"),
        ("problems: [{system: {series: 2, reliability: 0,95}}]", "decimals with a point"),
        ('title: "\\frac"', "single quotes"),
        ("title: Pump #2 fails", "drops"),
        ("title: a: b", "colon"),
        ("problems:\n\t- a", "a tab"),
        ("problems: [{id: a, system: {series: 2}}, {id: a, system: {series: 2}}]", "two problems"),
        ("problems: [{system: {series: 2}, parts: [reliability]}]", "a part must be a mapping"),
        ("problems: [{system: {series: 2}, parts: [{}]}]", "needs 'ask'"),
        ("problems: [{system: {series: 2}, parts: [{ask: reliability, points: many}]}]", "points"),
        ("problems: [{system: {series: 2}, values: {z: 1}, parts: [{ask: reliability}]}]", "symbol 'z'"),
        ("problems: [{system: {file: tree.xml}}]", "tree.xml, cannot read"),
        ("problems: [{system: {paths: [[1 2]]}}]", "commas"),
        ("problems: [{system: {series: 2}, lifetime: exponential(1)}]", "one model"),
    ],
)
def test_refusals(exam, text, word):
    with pytest.raises(InputError, match=word):
        symrel.solve(exam(text))


@pytest.mark.parametrize(
    "text",
    ["a: &a [*a]", "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))],
    ids=["loop", "doubling"],
)
def test_aliases_cannot_grow_without_end(exam, text):
    with pytest.raises(LimitError, match="limit"):
        symrel.solve(exam(text))


def test_what_holds_in_one_part_alone_is_printed(exam):
    path = exam("""
        problems:
          - system: {parallel: 2}
            parts:
              - {ask: ranking, given: {series: 2}, assume: [p_1 < p_2]}
              - {ask: reliability}
    """)
    first, second = symrel.solve(path).text(questions=True).split("(b)")
    assert "Assume that p_1 < p_2" in first
    assert "original" in second
