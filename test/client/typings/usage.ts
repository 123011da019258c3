import { defineModel, field, hasMany, hasOne, type Id, type StoredFile, type Values } from "knockform";
import { form, type ViewModel } from "knockform/client";

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<A>(value: A): { is<B>(...proof: Equal<A, B> extends true ? [] : [never]): void };
declare const element: HTMLFormElement;

const Choice = defineModel("choice", { label: field.string({ presence: true }) });
const Question = defineModel("question", { text: field.string(), choices: hasMany(Choice) });
const Survey = defineModel("survey", {
  title: field.string({ presence: true }),
  stars: field.integer({ presence: true }),
  open: field.boolean(),
  pin: field.password(),
  logo: field.file(),
  tags: field.list(field.string()),
  questions: hasMany(Question),
  cover: hasOne(Choice),
});
type QuestionModel = ViewModel<Values<typeof Question>>;

const survey = form<Values<typeof Survey>>(element);

// A required field is still blank while it is being filled in.
typeOf(survey.title()).is<string | null>();
typeOf(survey.stars()).is<number | null>();
typeOf(survey.open()).is<boolean | null>();
typeOf(survey.pin()).is<string | null>();
typeOf(survey.logo()).is<File | StoredFile | null>();
typeOf(survey.tags()).is<string[]>();
typeOf(survey.id()).is<Id | null>();
typeOf(survey.questions()).is<QuestionModel[]>();
typeOf(survey.cover()?.label()).is<string | null | undefined>();
typeOf(survey.errors.title()).is<string | null>();
typeOf(survey.errors.base()).is<string | null>();
typeOf(survey.questions.dirty()).is<boolean>();
typeOf(survey.save()).is<Promise<boolean>>();
typeOf(survey.$form.toJSON().stars).is<number | null>();
typeOf(survey.questions.add({ text: "A", choices: [{}] })).is<QuestionModel>();

survey.questions.push({ text: "A" }, survey.questions.add());
survey.cover({ label: "A" });
survey.cover(null);
survey.tags.push("a");
survey.$form.on<{ viewmodel: typeof survey }>("saved", ({ viewmodel }) => viewmodel.title());
form(element, { class: class {}, mapping: { copy: ["title"] }, model: "{}" }).$form.revert();

// @ts-expect-error
survey.titel();
// @ts-expect-error
survey.errors.titel();
// @ts-expect-error
survey.stars("five");
// @ts-expect-error
survey.title = "A";
// @ts-expect-error
survey.questions.add({ txet: "A" });
// @ts-expect-error
survey.questions.push({ text: 1 });
// @ts-expect-error
survey.tags.add();

const Category = defineModel("category", { name: field.string(), children: hasMany(() => Category) });
declare const category: ViewModel<Values<typeof Category>>;
typeOf(category.children()[0]?.children()[0]?.name()).is<string | null | undefined>();
