import type { PriorityZones } from "../elements/time-zones.js";
import { defineControl } from "../inputs/define-control.js";
import { withClass } from "../tag.js";

export const timeZone = defineControl<{ priority?: PriorityZones; default?: string }>("timeZone", {
  options: { priority: undefined, default: undefined },
  render(f, { name, options, attributes, theme }) {
    const { priority, prompt, includeBlank = prompt ? undefined : true } = options;
    const given = { default: options.default, prompt, includeBlank };
    return f.timeZoneSelect(name, priority, given, withClass(theme.select, attributes));
  },
});
