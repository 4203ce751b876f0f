import process from "node:process";
import { listen } from "../../src/cli/http_server.ts";
import { createHandler } from "../../src/serve/mod.ts";
import { assertEquals } from "../support/assert.ts";

Deno.test("one connection carries many refusals, each with an answer, and nothing piles up", async () => {
  const server = await listen(createHandler(), "127.0.0.1", 0), warnings = [];
  const note = (warning) => warnings.push(warning.message);
  process.on("warning", note);
  try {
    const port = Number(new URL(server.url).port);
    using connection = await Deno.connect({ hostname: "127.0.0.1", port });
    const send = (text) => connection.write(new TextEncoder().encode(text));
    const statusOf = async (head) => {
      await send(`${head}\r\nHost: localhost\r\n\r\n`);
      let text = "";
      for (const bytes = new Uint8Array(1000); !text.endsWith("}}");) {
        const count = await connection.read(bytes);
        if (count === null) return "closed";
        text += new TextDecoder().decode(bytes.subarray(0, count));
      }
      return text.split(" ")[1];
    };
    for (let k = 0; k < 15; k++) {
      assertEquals(await statusOf("POST /nowhere HTTP/1.1\r\nContent-Length: 2"), "404");
      await send("{}");
    }
    assertEquals(await statusOf("TRACE / HTTP/1.1"), "405");
    assertEquals(warnings, []);
  } finally {
    process.off("warning", note);
    await server.close();
  }
});
