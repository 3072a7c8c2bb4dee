/* Uses tables, rules, the solver and the filler, and exits with 1 at the first surprise. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "graybox.h"

#define CHECK(condition)                                                       \
    do {                                                                       \
        if (!(condition)) {                                                    \
            fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition);    \
            exit(1);                                                           \
        }                                                                      \
    } while (0)

/* Frees the string. */
static bool starts(char *string, const char *expected) {
    bool matches = strncmp(string, expected, strlen(expected)) == 0;
    if (!matches) fprintf(stderr, "got: %s\n", string);
    graybox_string_free(string);
    return matches;
}

static void check_gives(const GrayboxRule *rule, const char *cell, const char *expected) {
    char *outcome = NULL;
    CHECK(graybox_rule_evaluate(rule, &cell, 1, &outcome, NULL) == GRAYBOX_OK);
    CHECK(strcmp(outcome, expected) == 0);
    graybox_string_free(outcome);
}

static void learns_a_quantity(void) {
    char csv[256] = "fee,kg\n", *text = NULL;
    for (int kg = 1; kg <= 20; kg++) sprintf(csv + strlen(csv), "%d,%d\n", kg < 13 ? 4 + 2 * kg : 30, kg);
    GrayboxTable *table = NULL;
    CHECK(graybox_table_read(csv, strlen(csv), &(GrayboxOption){"lable", "fee"}, 1, &table, NULL) == GRAYBOX_INVALID);
    CHECK(graybox_table_read(csv, strlen(csv), &(GrayboxOption){"label", "fee"}, 1, &table, NULL) == GRAYBOX_OK);
    GrayboxRule *learned = NULL, *rule = NULL;
    CHECK(graybox_learn_table(NULL, table, &learned, NULL) == GRAYBOX_OK);
    CHECK(graybox_rule_save(learned, &text, NULL) == GRAYBOX_OK && graybox_rule_load(text, &rule, NULL) == GRAYBOX_OK);
    graybox_string_free(text);
    graybox_rule_free(learned);

    CHECK(graybox_rule_outcome(rule) == GRAYBOX_OUTCOME_NUMBER);
    CHECK(graybox_rule_print(rule, GRAYBOX_FORMAT_TEXT, &text, NULL) == GRAYBOX_OK);
    CHECK(starts(text, "fee(kg) := min(30, 4 + 2*kg)\n"));
    CHECK(graybox_rule_print(rule, GRAYBOX_FORMAT_EXCEL, &text, NULL) == GRAYBOX_OK);
    CHECK(starts(text, "=MIN(30, 4 + 2 * B2)\n"));
    CHECK(graybox_rule_export_warnings(rule, GRAYBOX_FORMAT_EXCEL, &text, NULL) == GRAYBOX_OK);
    CHECK(*text == '\0');
    graybox_string_free(text);
    check_gives(rule, "7", "18");
    check_gives(rule, "1e40", "30");
    check_gives(rule, "", "");
    CHECK(graybox_rule_evaluate(rule, (const char *[]){"heavy"}, 1, &text, NULL) == GRAYBOX_UNREADABLE);
    CHECK(graybox_rule_evaluate(rule, NULL, 0, &text, NULL) == GRAYBOX_INVALID);
    size_t rows = 0, mistakes = 1;
    CHECK(graybox_check(rule, table, &rows, &mistakes, NULL) == GRAYBOX_OK && rows == 20 && mistakes == 0);
    graybox_table_free(table);

    CHECK(graybox_table_read("kg\n3\n", 5, NULL, 0, &table, NULL) == GRAYBOX_OK);
    CHECK(graybox_predict(rule, table, &text, NULL) == GRAYBOX_OK && starts(text, "kg,fee\n3,10\n"));
    graybox_table_free(table);
    graybox_rule_free(rule);
}

static void learns_classes_despite_a_slip(void) {
    char csv[1024] = "kg,size\n5,large\n";
    for (int kg = 0; kg < 60; kg++) {
        sprintf(csv + strlen(csv), "%d,%s\n", kg, kg < 20 ? "small" : kg < 40 ? "medium" : "large");
    }
    GrayboxTable *table = NULL;
    GrayboxRule *rule = NULL;
    GrayboxLearner *learner = graybox_learner_new();
    CHECK(graybox_table_read(csv, strlen(csv), NULL, 0, &table, NULL) == GRAYBOX_OK);
    CHECK(graybox_learn_table(learner, table, &rule, NULL) == GRAYBOX_CONFLICT);
    graybox_set_auto_tolerance(learner);
    graybox_set_max_tests(learner, 4);
    CHECK(graybox_learn_table(learner, table, &rule, NULL) == GRAYBOX_OK);
    CHECK(graybox_rule_outcome(rule) == GRAYBOX_OUTCOME_CLASSES);
    check_gives(rule, "30", "medium");
    size_t mistakes = 0;
    CHECK(graybox_check(rule, table, NULL, &mistakes, NULL) == GRAYBOX_OK && mistakes == 1);
    graybox_rule_free(rule);
    graybox_table_free(table);
    graybox_learner_free(learner);
}

#define EVENS                                                                  \
    "(declare-fun even (Int) Bool) (assert (even 0))"                          \
    "(assert (forall ((x Int)) (=> (even x) (even (+ x 2)))))"

static void solves(void) {
    GrayboxVerdict verdict = -1;
    char *text = NULL, *json = NULL;
    CHECK(graybox_solve(NULL, EVENS "(assert (not (even 7)))", &verdict, &text, &json, NULL) == GRAYBOX_OK);
    CHECK(verdict == GRAYBOX_VERDICT_SAFE && starts(text, "(define-fun even "));
    CHECK(starts(json, "{\"format\":1,\"verdict\":\"safe\""));
    CHECK(graybox_solve(NULL, EVENS "(assert (not (even 4)))", &verdict, &text, NULL, NULL) == GRAYBOX_OK);
    CHECK(verdict == GRAYBOX_VERDICT_UNSAFE && starts(text, "(\n  (step 0 (even 0))"));
    CHECK(graybox_solve(NULL, "\n(assert (odd 1))", &verdict, NULL, NULL, &text) == GRAYBOX_UNREADABLE);
    CHECK(starts(text, "line 2: "));
    CHECK(graybox_solve(NULL, EVENS, NULL, NULL, NULL, NULL) == GRAYBOX_INVALID);

    GrayboxLearner *settings = graybox_learner_new();
    graybox_cancel(settings);
    CHECK(graybox_solve(settings, EVENS "(assert (not (even 7)))", &verdict, &text, NULL, NULL) == GRAYBOX_OK);
    CHECK(verdict == GRAYBOX_VERDICT_UNKNOWN && starts(text, "cancelled"));
    graybox_learner_free(settings);
}

static void fills(void) {
    GrayboxFilling status = -1;
    char *text = NULL;
    const char *sketch = "let main x = assert (oracle x = (x > 2))";
    CHECK(graybox_fill(NULL, sketch, &status, &text, NULL, NULL) == GRAYBOX_OK);
    CHECK(status == GRAYBOX_FILLING_PROVED && starts(text, "let oracle "));
    CHECK(graybox_fill(NULL, "let main x =", &status, NULL, NULL, NULL) == GRAYBOX_UNREADABLE);
}

int main(void) {
    learns_a_quantity();
    learns_classes_despite_a_slip();
    solves();
    fills();
    return 0;
}
