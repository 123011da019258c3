import { defineModel, field } from "knockform";

export const User = defineModel("user", {
  name: field.string({ presence: true, length: { maximum: 80 } }),
  registered: field.boolean({ default: false }),
  email: field.string({
    when: { registered: true },
    normalize: (email) => email.toLowerCase(),
    presence: true,
    email: true,
    uniqueness: { scope: "registered", caseSensitive: false },
  }),
});
