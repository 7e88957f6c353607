// Samples a triangle. Usage: node dist/example.js URL, with any key in MANYWALKS_API_KEY.
import createClient from "openapi-fetch";
import type { components, paths } from "./api.js";

type Schemas = components["schemas"];

const baseUrl = process.argv[2];
if (!baseUrl) throw new Error("Give the URL of the service.");
const key = process.env.MANYWALKS_API_KEY;
const api = createClient<paths>({ baseUrl, headers: key ? { Authorization: `Bearer ${key}` } : {} });

async function answer<T>(call: Promise<{ data?: T; error?: Schemas["Problem"] }>): Promise<T> {
  const { data, error } = await call;
  if (data === undefined) throw new Error(error?.detail ?? "The service did not answer.");
  return data;
}

const body: Schemas["MharRequest"] = {
  kind: "mhar",
  problem: { type: "polytope", A_ub: [[1, 1]], b_ub: [1], bounds: [0, null] },
  options: { samples: 2000 },
  seed: 1,
};
const header = { Prefer: "wait=30" };
let job = await answer(api.POST("/v1/jobs", { body, params: { header } }));
const path = { id: job.id };
while (!job.finished_at) job = await answer(api.GET("/v1/jobs/{id}", { params: { path, header } }));
if (job.status !== "succeeded") throw new Error(job.error?.detail ?? job.status);

const result = await answer(api.GET("/v1/jobs/{id}/result", { params: { path } }));
if (result.kind !== "mhar") throw new Error("This is not the result of a polytope job.");
const csv = await answer(
  api.GET("/v1/jobs/{id}/arrays/{name}", {
    params: { path: { ...path, name: "samples" }, query: { format: "csv" } },
    parseAs: "text",
  }),
);
const rows = csv.trim().split("\n").length - 1;
console.log(JSON.stringify({ converged: result.converged, mean: result.mean, rows }));
