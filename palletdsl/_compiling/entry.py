"""Runs a model's passes and one lowering."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from palletdsl._compiling.compiled import CompiledModel
from palletdsl._compiling.describing import describe_boxes, layer_steps, stacking_steps
from palletdsl._compiling.loads import LoadOptions, chosen_faces, left_out
from palletdsl._compiling.lowered import Lowered
from palletdsl._compiling.naming import restated, true_boxes
from palletdsl._driver import registry
from palletdsl._driver.fit import explain_empty, explain_misfit, require_within_limit
from palletdsl._driver.layer import features_of
from palletdsl._driver.options import NoOptions, read_options
from palletdsl._driver.plan import require_support
from palletdsl._ir.diagnostics import ModelError, refusal
from palletdsl._ir.formulation import Step
from palletdsl._ir.model import Model
from palletdsl._ir.problems import LayerProblem, LoadProblem, StackingProblem
from palletdsl._loads.faces import layer_of
from palletdsl._passes.pipeline import reduce_layer

IR = "ir"


def compile(model: Model, to: str = IR, *, options: Mapping[str, object] | None = None) -> CompiledModel:
    """The model as the formulation `to`, with that formulation's `options`. `"ir"` runs only the passes.

    Of a load, this states one layer, and `notes` names the statements that lie outside it.
    """
    if not isinstance(model, Model):
        hint = "make one with `palletdsl.load(path)` or `palletdsl.parse(text)`"
        raise refusal("E420", f"`compile` takes a Model, and not a {type(model).__name__}", hint=hint)
    if not isinstance(to, str):
        raise refusal("E420", f"to cannot be {to!r}", hint="give the name of a formulation, as text")
    given = {} if options is None else options
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise refusal("E420", f"options cannot be {options!r}", hint="give a dict from names to values")

    problem, name = model._problem, to.lower()
    family: registry.Family = "stacking" if isinstance(problem, StackingProblem) else "layer"
    entry = None if name == IR else registry.find_formulation(name, family)
    classes = (
        entry.options_class() if entry else NoOptions,
        LoadOptions if model.problem == "load" else NoOptions,
    )
    own, of_load = read_options(given, f"`{name}`", *classes)
    if isinstance(problem, StackingProblem):
        formulation = entry.load().lower(problem, own) if entry else None
        lowered = Lowered(model, tuple(stacking_steps(problem)), formulation)
    elif isinstance(problem, LoadProblem):
        lowered = _lower_load(model, problem, entry, own, of_load)
    else:
        lowered = _lower_layer(model, problem, entry, own)
    return CompiledModel(name, model, lowered)


def _lower_layer(model: Model, problem: LayerProblem, entry: registry.Entry | None, options: Any) -> Lowered:
    if misfit := explain_misfit(problem):
        raise ModelError([misfit])
    require_within_limit(problem)
    reduced = reduce_layer(problem)
    lowered = Lowered(replace(model, _problem=problem), tuple(layer_steps(problem, reduced)), reduced=reduced)
    if entry is None:
        return lowered
    require_support(entry, registry.FORMULATIONS, features_of(problem, reduced.instance))
    formulation = entry.load().lower(reduced.instance, options)
    boxes = true_boxes(formulation, reduced)
    if not boxes:
        raise ModelError([explain_empty(replace(problem, requirements=()))])
    return replace(lowered, formulation=restated(formulation, boxes, problem), boxes=boxes)


def _lower_load(
    model: Model, problem: LoadProblem, entry: registry.Entry | None, options: Any, of_load: LoadOptions
) -> Lowered:
    layers = {face: layer_of(problem, face) for face in chosen_faces(problem, of_load, only_one=bool(entry))}
    fitting = {face: layer for face, layer in layers.items() if not explain_misfit(layer)}
    steps = [Step("load", describe_boxes(problem))]
    for face, layer in (fitting or layers).items():
        lowered = _lower_layer(model, layer, entry, options)
        steps += [Step("face", f"the box's {face} is upright"), *lowered.steps]
    notes = ("This states one layer of the load.", *left_out(problem))
    return replace(lowered, steps=tuple(steps), notes=notes)
