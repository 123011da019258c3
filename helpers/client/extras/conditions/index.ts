import { core } from "../../core/for-extras.js";
import { followConditions } from "./hiding.js";
import { noteReply, noteRequest, putBack } from "./keeping.js";
import { guardMerge } from "./merging.js";

core.extend({
  bound: followConditions,
  request(formState, request, { background }) {
    noteRequest(formState, !!background);
    return request;
  },
  reply: noteReply,
  stored: putBack,
  merging: guardMerge,
});
// This script may come with a form that arrives later, and so run after that form is bound.
if (typeof document !== "undefined") core.boundViews().forEach(followConditions);
