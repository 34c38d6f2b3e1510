/** What answers some of a worker's GET requests. */
export interface Route {
  matches(event: FetchEvent, request: Request): boolean;
  answer(event: FetchEvent, request: Request): Promise<Response>;
}
