package pgcatalog

import (
	"strings"

	"github.com/pgflat/pgflat/catalog"
)

// assumedFunctions stands in for pg_proc when there is no database to ask.
var assumedFunctions = func() map[string]Function {
	functions := map[string]Function{}
	add := func(f Function, names string) {
		f.Builtin = true
		for name := range strings.FieldsSeq(names) {
			functions[name] = f
		}
	}
	add(Function{Aggregate: true}, `array_agg avg bit_and bit_or bool_and bool_or count every json_agg json_object_agg
		jsonb_agg jsonb_object_agg max min mode percentile_cont percentile_disc stddev stddev_pop stddev_samp string_agg
		sum var_pop var_samp variance`)
	add(Function{}, `cume_dist dense_rank first_value lag last_value lead nth_value ntile percent_rank rank row_number
		age array_length array_position array_to_json array_to_string cardinality ceil ceiling char_length concat
		concat_ws current_setting date date_part floor format initcap json_build_array json_build_object
		jsonb_array_length jsonb_build_array jsonb_build_object jsonb_typeof left like_escape lpad ltrim mod
		now position power regexp_replace repeat replace reverse right row_to_json rpad rtrim sign similar_to_escape
		split_part sqrt starts_with strpos substr substring to_char to_date to_json to_jsonb to_timestamp trunc`)
	add(Function{Strict: true}, `abs btrim date_trunc extract length lower md5 round timezone upper`)
	add(Function{ReturnsSet: true, Columns: []string{""}}, `generate_series generate_subscripts regexp_split_to_table`)
	add(Function{ReturnsSet: true, Columns: []string{"value"}}, `json_array_elements json_array_elements_text
		jsonb_array_elements jsonb_array_elements_text`)
	add(Function{ReturnsSet: true, Columns: []string{"key", "value"}}, `json_each json_each_text jsonb_each jsonb_each_text`)
	add(Function{ReturnsSet: true}, `unnest`)
	return functions
}()

func assumedFunction(name catalog.Name) Function {
	if f, ok := assumedFunctions[name.Name]; ok && (name.Schema == "" || name.Schema == "pg_catalog") {
		return f
	}
	return Function{Volatile: true}
}
