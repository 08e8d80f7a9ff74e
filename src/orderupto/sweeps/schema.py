"""The JSON schema of a sweep file, for editors. It comes from the models' declarations."""

from typing import Any

from orderupto.catalogue import MODELS, find_model
from orderupto.declaration import Parameter, Structure
from orderupto.sweeps.file import Range, SweepFile


def sweep_schema() -> dict[str, Any]:
    schema = SweepFile.model_json_schema()
    definitions = schema["$defs"] | {"Range": Range.model_json_schema()}
    own = {"type": "string", "pattern": r"\.py:\w+$"}
    schema["properties"]["model"] = {"anyOf": [{"enum": list(MODELS)}, own]}
    return schema | {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "allOf": [_inputs_of(name, definitions) for name in MODELS],
        "$defs": definitions,
    }


def _inputs_of(model: str, definitions: dict[str, Any]) -> dict[str, Any]:
    parameters = find_model(model).parameters
    fixed = {name: _value(each, definitions) for name, each in parameters.items()}
    values = {"anyOf": [{"type": "array", "minItems": 1}, {"$ref": "#/$defs/Range"}]}
    nested = [name for name, each in parameters.items() if isinstance(each, Structure)]

    def section(properties: dict[str, Any]) -> dict[str, Any]:
        parts: dict[str, Any] = {rf"^{name}\.": {} for name in nested}
        return {"properties": properties, "patternProperties": parts, "additionalProperties": False}

    sections = {"fixed": section(fixed), "vary": section(dict.fromkeys(parameters, values))}
    return {"if": {"properties": {"model": {"const": model}}}, "then": {"properties": sections}}


def _value(declaration: Parameter, definitions: dict[str, Any]) -> dict[str, Any]:
    schema = declaration.schema()
    definitions.update(schema.pop("$defs", {}))
    return schema | {"description": declaration.meaning}
