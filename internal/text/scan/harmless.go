package scan

import "strings"

// harmless holds the built-in functions that change neither schema nor
// session. Some are volatile, and some write: that is another question.
var harmless = setOf(`
	count sum avg min max every bool_and bool_or bit_and bit_or bit_xor any_value array_agg string_agg range_agg
	json_agg jsonb_agg json_object_agg jsonb_object_agg json_arrayagg json_objectagg xmlagg mode percentile_cont
	percentile_disc stddev stddev_pop stddev_samp variance var_pop var_samp corr covar_pop covar_samp regr_slope
	regr_intercept regr_count regr_r2

	row_number rank dense_rank percent_rank cume_dist ntile lag lead first_value last_value nth_value

	abs cbrt ceil ceiling degrees div exp floor gcd lcm ln log log10 mod pi pow power radians random round scale sign
	sqrt trunc width_bucket sin cos tan cot asin acos atan atan2 num_nulls num_nonnulls

	ascii bit_length btrim char_length character_length chr concat concat_ws convert convert_from convert_to decode
	encode format get_bit get_byte hashtext hashtextextended initcap left length lower lpad ltrim md5 octet_length
	quote_ident quote_literal quote_nullable regexp_count regexp_instr regexp_like regexp_match regexp_matches
	regexp_replace regexp_split_to_array regexp_split_to_table regexp_substr repeat replace reverse right rpad rtrim
	sha224 sha256 sha384 sha512 split_part starts_with string_to_array string_to_table strpos substr to_hex translate upper

	age clock_timestamp date date_add date_bin date_part date_subtract date_trunc isfinite justify_days justify_hours
	justify_interval make_date make_interval make_time make_timestamp make_timestamptz now statement_timestamp
	timeofday timezone to_char to_date to_number to_timestamp transaction_timestamp

	array_append array_cat array_dims array_fill array_length array_lower array_ndims array_position array_positions
	array_prepend array_remove array_replace array_to_json array_to_string array_upper cardinality generate_series
	generate_subscripts unnest

	json json_array json_array_elements json_array_elements_text json_array_length json_build_array json_build_object
	json_each json_each_text json_exists json_extract_path json_extract_path_text json_object json_object_keys
	json_populate_record json_populate_recordset json_query json_strip_nulls json_table json_to_record
	json_to_recordset json_typeof json_value jsonb_array_elements jsonb_array_elements_text jsonb_array_length
	jsonb_build_array jsonb_build_object jsonb_each jsonb_each_text jsonb_exists jsonb_exists_all jsonb_exists_any
	jsonb_extract_path jsonb_extract_path_text jsonb_insert jsonb_object jsonb_object_keys jsonb_path_exists
	jsonb_path_match jsonb_path_query jsonb_path_query_array jsonb_path_query_first jsonb_populate_record
	jsonb_populate_recordset jsonb_pretty jsonb_set jsonb_set_lax jsonb_strip_nulls jsonb_to_record
	jsonb_to_recordset jsonb_typeof row_to_json to_json to_jsonb

	phraseto_tsquery plainto_tsquery setweight to_tsquery to_tsvector ts_headline ts_rank ts_rank_cd websearch_to_tsquery

	daterange int4range int8range numrange tsrange tstzrange isempty lower_inc lower_inf upper_inc upper_inf
	bool float4 float8 int2 int4 int8 text timestamptz point host masklen network enum_range
	gen_random_uuid uuidv4 uuidv7 nextval currval lastval setval bernoulli system

	col_description current_database current_schema current_schemas current_setting format_type obj_description
	pg_backend_pid pg_column_size pg_current_xact_id pg_get_constraintdef pg_get_expr pg_get_indexdef
	pg_get_serial_sequence pg_is_in_recovery pg_notify pg_relation_size pg_size_pretty pg_sleep pg_table_is_visible
	pg_total_relation_size pg_typeof to_regclass txid_current version
	pg_advisory_lock pg_advisory_unlock pg_advisory_xact_lock pg_try_advisory_lock pg_try_advisory_xact_lock
`)

func setOf(words string) map[string]bool {
	set := map[string]bool{}
	for _, w := range strings.Fields(words) {
		set[w] = true
	}
	return set
}

// harmlessSettings change neither how a statement is read nor what its names mean.
var harmlessSettings = []string{
	"application_name", "idle_in_transaction_session_timeout", "lock_timeout", "statement_timeout", "synchronous_commit",
	"transaction_timeout",
}

// isHarmlessSetting takes the text from a setting's name on. A name with a dot is a program's or an extension's own.
func isHarmlessSetting(text string) bool {
	end := endOfWord(text, 0)
	return end > 0 && (at(text, end) == '.' || isOneOf(text[:end], harmlessSettings...))
}

// setsHarmlessly takes the position after SET or RESET.
func setsHarmlessly(sql string, i int) bool {
	if scope := wordAt(sql, i); isOneOf(scope, "local", "session") {
		i = skipBlank(sql, i) + len(scope)
	}
	return isHarmlessSetting(strings.TrimPrefix(sql[skipBlank(sql, i):], `"`))
}

// configuresHarmlessly takes the position after set_config.
func configuresHarmlessly(sql string, i int) bool {
	i = skipBlank(sql, skipBlank(sql, i)+len("("))
	if at(sql, i) != '\'' {
		return false
	}
	name := scanString(sql, i, 0)
	return at(sql, skipBlank(sql, name.End)) == ',' && isHarmlessSetting(sql[i+1:])
}
