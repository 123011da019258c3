/** The binding that ties a control outside our forms to a record's field. */
export const TYPED = "knockformControl";
