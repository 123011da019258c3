/** Makes one call of `answerAll` for all the questions that are asked at the same time. */
export function batched<Question, Answer>(
  answerAll: (questions: readonly Question[]) => Promise<readonly Answer[]>,
): (question: Question) => Promise<Answer> {
  let open: { readonly questions: Question[]; readonly answers: Promise<readonly Answer[]> } | undefined;
  return async (question) => {
    if (!open) {
      const questions: Question[] = [];
      const answers = Promise.resolve().then(() => {
        open = undefined;
        return answerAll(questions);
      });
      open = { questions, answers };
    }
    const at = open.questions.push(question) - 1;
    return (await open.answers)[at] as Answer;
  };
}
