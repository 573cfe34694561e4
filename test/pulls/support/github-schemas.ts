import { readFileSync } from "node:fs";
import { schema as published } from "@octokit/graphql-schema";
import Ajv from "ajv";
import addFormats from "ajv-formats";
import { buildClientSchema, graphql } from "graphql";
import { fetchOpenApi } from "./programs";

const FILLERS = { uri: "https://github.test/", "date-time": "2026-01-01T00:00:00Z", email: "someone@example.com" };

/** GitHub's published descriptions of its APIs, by which each request and each reply is checked. */
export class Schemas {
  rest = JSON.parse(readFileSync(fetchOpenApi(), "utf8"));
  graph = buildClientSchema(published.json.data ?? published.json);
  ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false, code: { optimize: false } }));
  validators = new Map();

  follow(node) {
    const path = node.$ref?.split("/").slice(1);
    return path ? this.follow(path.reduce((inner, key) => inner[key], this.rest)) : node;
  }

  /** A schema with its references put in place. OpenAPI lets `nullable` stand without a type, and ajv does not. */
  expand(node) {
    if (Array.isArray(node)) return node.map((each) => this.expand(each));
    if (typeof node !== "object" || node === null) return node;
    const { nullable, example, examples, ...rest } = this.follow(node);
    const inner = Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, this.expand(value)]));
    return nullable === true ? { anyOf: [{ type: "null" }, inner] } : inner;
  }

  validate(what, schema, value) {
    if (!this.validators.has(schema)) this.validators.set(schema, this.ajv.compile(this.expand(schema)));
    const validator = this.validators.get(schema);
    if (!validator(value))
      throw new Error(`${what} does not fit GitHub's schema: ${this.ajv.errorsText(validator.errors)}`);
  }

  /** The value with every required field that it lacks. A field that the schema does not have is an error. */
  fill(node, given) {
    const schema = this.follow(node);
    if (given === null || (given === undefined && schema.nullable)) return null;
    const [choice] = schema.oneOf ?? schema.anyOf ?? schema.allOf ?? [];
    if (choice && !schema.properties) return this.fill(choice, given);
    if (schema.type === "array") return (given ?? []).map((item) => this.fill(schema.items, item));
    if (!schema.properties)
      return (
        given ??
        schema.enum?.[0] ??
        { string: FILLERS[schema.format] ?? "x", boolean: false, object: {} }[schema.type] ??
        1
      );
    const keys = new Set([...(schema.required ?? []), ...Object.keys(given ?? {})]);
    for (const key of keys) if (!schema.properties[key]) throw new Error(`GitHub's schema has no field ${key}`);
    return Object.fromEntries([...keys].map((key) => [key, this.fill(schema.properties[key], given?.[key])]));
  }

  checkRequest(method, template, query, body) {
    const operation = this.rest.paths[template][method.toLowerCase()];
    const parameters = operation.parameters.map((each) => this.follow(each));
    for (const [name, text] of query) {
      const { schema } = parameters.find((each) => each.in === "query" && each.name === name) ?? {};
      if (!schema) throw new Error(`${method} ${template} has no parameter ${name}`);
      this.validate(name, schema, schema.type === "integer" ? Number(text) : text);
    }
    const schema = operation.requestBody?.content["application/json"].schema;
    if (schema) this.validate(`The request ${method} ${template}`, schema, body);
    for (const key of Object.keys(body ?? {}))
      if (!schema.properties[key]) throw new Error(`${method} ${template} takes no field ${key}`);
  }

  makeReply(method, template, status, given) {
    const reply = this.rest.paths[template][method.toLowerCase()].responses[status];
    if (!reply) throw new Error(`GitHub never answers ${status} to ${method} ${template}`);
    const schema = this.follow(reply).content?.["application/json"].schema;
    if (!schema) return undefined;
    const value = this.fill(schema, given);
    this.validate(`The reply to ${method} ${template}`, schema, value);
    return value;
  }

  /** Running a query on the real schema checks the query, its variables and the answer. */
  async runQuery({ query, variables }, rootValue) {
    const result = await graphql({ schema: this.graph, source: query, variableValues: variables, rootValue });
    if (result.errors) throw result.errors[0];
    return result;
  }
}
