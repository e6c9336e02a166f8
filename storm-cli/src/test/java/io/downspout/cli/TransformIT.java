package io.downspout.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/**
 * The {@code transform} bolt in whole runs. This is an integration test because it needs the
 * module's packaged jar, which contains CEL.
 */
class TransformIT extends CommandFixture {
  private Path job(String options) throws IOException {
    writeJson(
        "in/a.jsonl",
        "{'id':1,'total':10,'note':'x'}",
        "{'id':2,'total':'n/a'}",
        "{'id':3,'total':0.5}",
        "{'id':4,'total':2.10}");
    return write(
        "t.yaml",
        """
        spouts: [{id: in, type: files, with: {url: "${here}/in", format: json, fields: [id, total, note]}}]
        bolts:
          - {id: out, type: files, from: shape, with: {url: "${here}/out"}}
          - id: shape
            type: transform
            from: in
            with:
        """
            + options.indent(6));
  }

  @Test
  void aFailingExpressionDeadLettersOnlyItsRecord() throws IOException {
    Result result =
        run(
            job(
                "filter: total > 1\n"
                    + "set: {gross: total * 1.25}\n"
                    + "rename: {order: id}\n"
                    + "drop: [note]"));

    assertThat(jsonIn("out"))
        .as(result.err())
        .containsExactly(
            "{'order':1,'total':10,'gross':12.5}", "{'order':4,'total':2.10,'gross':2.625}");
    assertThat(folder.resolve("state/dead-letters.jsonl"))
        .content()
        .hasLineCount(1)
        .contains("filter: ", "n/a");
  }

  @Test
  void checkReportsTheLineOfABadExpressionOrADuplicateField() throws IOException {
    assertThat(downspout("check", job("set:\n  a: id + 1\n  b: totl + 1")).err())
        .contains("t.yaml:10", "did you mean \"total\"");
    assertThat(downspout("check", job("rename: {id: total}")).err())
        .contains("t.yaml:8", "\"id\" already");
  }

  @Test
  void theNestedExampleWritesARowForEachItem() {
    assertThat(run(example("nested-events.yaml"), "-p", "lake=" + folder.resolve("lake")).out())
        .containsPattern("written +5 ");
  }
}
