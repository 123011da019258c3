const isFilled = (text) => !!text?.trim();

/** The fields are observables on `this` already. The class adds what the template needs besides. */
class Questionnaire {
  /** The questions as a respondent would see them, without what is still blank. */
  preview = ko.pureComputed(() =>
    this.questions()
      .map((question) => ({
        text: question.text(),
        labels: question
          .choices()
          .map((choice) => choice.label())
          .filter(isFilled),
      }))
      .filter(({ text }) => isFilled(text)),
  );
}

ko.form.register("questionnaire", Questionnaire);
