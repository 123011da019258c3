import { getFormProps, getInputProps, useForm } from "@conform-to/react";
import { createElement as h } from "react";
import { renderToString } from "react-dom/server";
import { FLAT_FIELDS, labelOf, ROW_FIELDS } from "./work.mjs";

function input(meta, name) {
  const { key: _key, ...props } = getInputProps(meta, { type: "text" });
  return h(
    "div",
    { key: name, className: "kf-field" },
    h("label", { htmlFor: meta.id, className: "kf-label" }, labelOf(name)),
    h("input", { ...props, className: "kf-input" }),
    h("div", { id: meta.errorId, className: "kf-error" }, meta.errors),
  );
}

const required = (names, prefix) => Object.fromEntries(names.map((name) => [prefix + name, { required: true }]));
const constraint = { ...required(FLAT_FIELDS, ""), ...required(ROW_FIELDS, "lines[].") };

function Form({ record }) {
  const [form, fields] = useForm({ id: "order", defaultValue: record, constraint });
  const inputs = (fieldset, names) => names.map((name) => input(fieldset[name], name));
  const body = record.lines
    ? fields.lines.getFieldList().map((line, index) => h("div", { key: index }, inputs(line.getFieldset(), ROW_FIELDS)))
    : inputs(fields, FLAT_FIELDS);
  return h("form", getFormProps(form), body, h("button", { type: "submit" }, "Save"));
}

export const renderConform = (record) => renderToString(h(Form, { record }));
