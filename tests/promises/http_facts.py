"""The facts of an OpenAPI schema. What a client sends may become looser, and what it receives may become stricter."""

import json

from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from tests.promises.breaches import choices, required

SENT, RECEIVED = "sent", "received"


def openapi():
    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


def http_facts(schema):
    reader = _Reader(schema.get("components", {}).get("schemas", {}))
    routes = {
        f"{method.upper()} {path}": reader.operation(operation)
        for path, operations in schema["paths"].items()
        for method, operation in operations.items()
    }
    return {"routes": routes, **reader.components}


class _Reader:
    def __init__(self, schemas):
        self._schemas, self.components = schemas, {SENT: {}, RECEIVED: {}}

    def operation(self, operation):
        body = operation.get("requestBody", {})
        parameters = {
            f"{each['in']} {each['name']}": self._shape(each.get("schema", {}), SENT) | required(each.get("required"))
            for each in operation.get("parameters", ())
        }
        return {
            "id": operation.get("operationId"),
            "parameters": parameters,
            "body": self._content(body, SENT) | required(body.get("required")),
            "responses": {code: self._content(each, RECEIVED) for code, each in operation["responses"].items()},
        }

    def _content(self, message, way):
        return {media: self._shape(each.get("schema", {}), way) for media, each in message.get("content", {}).items()}

    def _shape(self, shape, way):
        if "$ref" in shape:
            return {"is": self._component(shape["$ref"].rpartition("/")[2], way)}
        facts = {key: shape[key] for key in ("type", "format") if key in shape} | self._values(shape, way)
        for key in ("items", "additionalProperties"):
            if isinstance(shape.get(key), dict):
                facts[key] = self._shape(shape[key], way)
        for key in {"allOf", "anyOf", "oneOf"} & shape.keys():
            options = [self._shape(option, way) for option in shape[key]]
            facts[key] = {str(option.get("is") or option.get("type")): option for option in options}
        needed = required(True) if way == SENT else {"always there": True}
        for name, member in shape.get("properties", {}).items():
            facts[f".{name}"] = self._shape(member, way) | (needed if name in shape.get("required", ()) else {})
        return facts

    def _values(self, shape, way):
        if way == SENT:
            return choices(shape.get("enum")) | ({"may be null": True} if shape.get("nullable") else {})
        values = {f"may be {value}": True for value in shape.get("enum", ()) if value is not None}
        return values | ({} if shape.get("nullable") else {"never null": True})

    def _component(self, name, way):
        if name not in self.components[way]:
            self.components[way][name] = {}  # It may refer to itself.
            self.components[way][name] = self._shape(self._schemas[name], way)
        return name
