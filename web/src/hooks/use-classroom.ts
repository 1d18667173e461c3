import { useResource } from "./use-resource";

const load = () => import("../classroom/classroom");

/** The classroom's views, which are fetched only once one is needed. */
export const useClassroom = () => useResource(load).value;
