// An operation that is one step, and so can also be part of a batch.
import type { Written } from '../store/proposal.js';
import type { Step, StepContext, StepPlanner, WrittenPage } from '../store/steps.js';
import { checkInput, WRITE_FIELDS, type Fields, type InputOf } from './fields.js';
import type { Operation } from './operation.js';

interface StepDeclaration<F extends Fields, Extra extends object> extends Pick<
  Operation,
  'name' | 'summary' | 'example'
> {
  input: F;
  plan: (context: StepContext, input: InputOf<F>) => Promise<Step<Extra>>;
}

export const STEPS = new Map<string, (input: unknown) => StepPlanner>();
export const STEP_OPERATIONS = new Map<string, Operation>();

export function defineStep<F extends Fields, Extra extends object>({
  plan,
  input,
  ...about
}: StepDeclaration<F, Extra>): Operation<F & typeof WRITE_FIELDS, WrittenPage & Extra & Written> {
  STEPS.set(about.name, (given) => (context) => plan(context, checkInput(input, given)));
  const operation: Operation<F & typeof WRITE_FIELDS, WrittenPage & Extra & Written> = {
    ...about,
    writes: true,
    input: { ...input, ...WRITE_FIELDS },
    async run(context, given) {
      const { runStep } = await import('../store/steps.js');
      return runStep(context.workspace, context, given as InputOf<typeof WRITE_FIELDS>, (step) =>
        plan(step, given as InputOf<F>),
      );
    },
  };
  STEP_OPERATIONS.set(about.name, operation);
  return operation;
}
