export { withQueue, type QueueOptions } from '../spread/with-queue.js';
export { surveyRanks, type NodeSurveyOptions } from './survey-ranks.js';
