/**
 * Registers the bindings `autosave`, `inplace`, `autocomplete`, `onoff`, `color`, `animate`, `animateRows`, `reorder`
 * and `tabs`. A binding of the page's own keeps its name.
 * @example
 * f.input("title", { "data-bind": "inplace: true" });
 */
import { animate, animateRows } from "./animate.js";
import { autocomplete } from "./autocomplete.js";
import { autosave } from "./autosave.js";
import { color } from "./color.js";
import { defineBinding } from "./element-binding.js";
import { inplace } from "./inplace.js";
import { onoff } from "./onoff.js";
import { reorder } from "./reorder.js";
import { tabs } from "./tabs.js";

const BINDINGS = { autosave, inplace, autocomplete, onoff, color, animate, animateRows, reorder, tabs };

for (const [name, setUp] of Object.entries(BINDINGS)) defineBinding<never>(name, setUp);
