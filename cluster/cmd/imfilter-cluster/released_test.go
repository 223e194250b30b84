package main

import (
	"slices"
	"strings"
	"testing"
)

// Beam declares these, so a new version of it may lose one.
const releasedBeamFlags = `async autoscaling_algorithm beam_strict control_endpoint cpu_profiling dataflow_container_base_repository
	dataflow_endpoint dataflow_kms_key dataflow_service_options disk_provisioned_iops
	disk_provisioned_throughput_mibps disk_size_gb disk_type dry_run element_processing_timeout endpoint
	environment_config environment_type execute_async experiments flexrs_goal gcs_endpoint id job_name labels
	logging_endpoint machine_type max_num_workers min_cpu_platform network no_use_public_ips num_workers
	number_of_worker_harness_threads options parallelism project region resource_hints retain_docker_containers
	sdk_container_image sdk_harness_container_image_override semi_persist_dir service_account_email
	staging_location subnetwork teardown_policy temp_location template_location transform_name_mapping update
	use_public_ips worker worker_binary worker_harness_container_image worker_machine_type worker_region
	worker_zone zone`

// Scripts rely on these for ever. Add a release's new commands and flags, and never remove one.
func TestReleasedFlagsRemain(t *testing.T) {
	for topic, flags := range map[string]string{
		"blur":     "border fill overwrite runner sigma sigma-y sigma-z workers",
		"convolve": "border correlate fill kernel levels normalize overwrite runner workers",
		"median":   "border fill kernel overwrite percentile runner size size-z workers",
		"beam":     releasedBeamFlags,
	} {
		code, help := call("help " + topic)
		if code != 0 {
			t.Errorf("help %s: exit %d, %s", topic, code, help)
			continue
		}
		var listed []string
		for line := range strings.Lines(help) {
			if rest, ok := strings.CutPrefix(line, "  -"); ok {
				listed = append(listed, strings.Fields(rest)[0])
			}
		}
		for name := range strings.FieldsSeq(flags) {
			if !slices.Contains(listed, name) {
				t.Errorf("%s has lost -%s", topic, name)
			}
		}
	}
}
