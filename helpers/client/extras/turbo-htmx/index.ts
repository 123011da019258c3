/**
 * Makes forms work under Turbo and htmx as they do without. The script from `formScripts` fetches this by itself on a
 * page that has either.
 * @example
 * import "knockform/client/turbo-htmx";
 */
import { core } from "../../core/for-extras.js";
import { isArriving, watchArrivals } from "./arrivals.js";
import { watchBack } from "./back.js";
import { watchChosenFiles } from "./chosen-files.js";
import { watchHtmxPages } from "./htmx-pages.js";
import { watchHtmxRequests } from "./htmx-requests.js";
import { watchLeaving } from "./leaving.js";
import { watchTurbo } from "./turbo.js";

if (typeof document !== "undefined") {
  core.extend({ delays: isArriving });
  for (const watch of [
    watchArrivals,
    watchTurbo,
    watchHtmxRequests,
    watchHtmxPages,
    watchLeaving,
    watchBack,
    watchChosenFiles,
  ])
    watch();
}
