import { enhance } from './enhance.ts';
import { runExam } from './exam.ts';

enhance();
const exam = document.querySelector<HTMLElement>('[data-exam]');
if (exam) runExam(exam);
