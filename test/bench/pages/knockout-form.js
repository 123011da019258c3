// Knockout as it is best used without knockform: one mapping call a row, stable keys, and no inserted messages.
ko.validation.init({ insertMessages: false });

class Line {
  constructor(values, key) {
    this.key = key;
    ko.mapping.fromJS(values, {}, this);
    for (const name of Object.keys(values))
      if (name !== "id") this[name].extend({ required: { message: "can't be blank" } });
  }

  nameOf(field) {
    return `order[lines_attributes][${this.key}][${field}]`;
  }

  idOf(field) {
    return `order_lines_attributes_${this.key}_${field}`;
  }
}

const form = document.querySelector("form");
const order = JSON.parse(form.querySelector("script").textContent);
const lines = ko.observableArray(order.lines.map((values, key) => new Line(values, key)));
const move = (step) => (line) => {
  const at = lines.indexOf(line);
  lines.splice(Math.max(0, at + step), 0, ...lines.splice(at, 1));
};
ko.applyBindings({ lines, up: move(-1), down: move(1), remove: (line) => lines.remove(line) }, form);
document.dispatchEvent(new Event("bound"));
