import { defineModel, field } from "knockform";

export const Employer = defineModel("employer", { name: field.string({ presence: true }) });
